using GhcLink.IO;
using GhcLink.Pipeline;

namespace GhcLink.Tests.IO;

/// <summary>Time here passes only while the link sleeps, so delays are exact on any machine.</summary>
public sealed class NetDirectionTests
{
    private const double FrameMs = 10;

    private readonly StillClock clock = new();

    [Theory]
    [InlineData(20, 30, 100, 1)]
    [InlineData(20, 30, 1000, 3)]
    [InlineData(28, 12, 100, 5)]
    public async Task A_packet_waits_for_the_next_frame_and_for_the_end_of_its_last_transmission(
        int mcs,
        double snrDb,
        int bytes,
        int frames
    )
    {
        // A block of MCS 20 holds about 420 bytes. One of MCS 28 needs two transmissions here, 4 frames apart.
        var link = new LinkSettings { Mcs = mcs, Harq = 2, Delay = 4, SnrDb = snrDb, Fading = FadingKind.None };
        var ledger = new PacketLedger(QueueLimit.Default, clock);

        // It comes 3 ms into frame 7, and frame 8 has a new block.
        clock.At(7.3 * FrameMs, () => ledger.Offer(new byte[bytes]));
        Traffic traffic = (await Run(link, ledger, frames: 20)).Traffic;

        Assert.Equal(1, traffic.Delivered);
        Assert.InRange(traffic.Delays!.Max - (0.7 + frames) * FrameMs, -1e-6, 1.001);
    }

    [Theory]
    [InlineData(10, 4, 0.0)]
    [InlineData(10, 1, 0.05)]
    [InlineData(null, 1, 0.0)]
    public async Task On_a_poor_link_each_packet_is_counted_once(int? mcs, int harq, double feedbackBer)
    {
        var link = new LinkSettings { Mcs = mcs, Harq = harq, SnrDb = mcs is null ? 20 : 2, FeedbackBer = feedbackBer };
        var ledger = new PacketLedger(new QueueLimit(20, InBytes: false), clock);
        for (int n = 0; n < 1500; n++)
        {
            byte[] packet = [.. BitConverter.GetBytes(n), .. new byte[200]];
            clock.At(n * 2.0, () => ledger.Offer(packet));
        }

        List<int> crossed = [];
        NetDirection direction = await Run(link, ledger, frames: 700, (packet, _) =>
        {
            crossed.Add(BitConverter.ToInt32(packet));
            return crossed.Count % 7 != 0;
        });

        Traffic traffic = direction.Traffic;
        Assert.Equal(crossed.Order().Distinct(), crossed);
        Assert.Equal((1500, 0), (traffic.Offered, traffic.UnderWay));
        Assert.Equal((crossed.Count - crossed.Count / 7, crossed.Count / 7), (traffic.Delivered, traffic.Refused));
        Assert.Equal(1500 - crossed.Count, traffic.QueueDrops + traffic.RadioLosses);
        Assert.True(traffic is { QueueDrops: > 0, Refused: > 0 } && (harq > 1 || traffic.RadioLosses > 0));
        Assert.Equal(traffic.Delivered * 204 * 8 / 7e6, direction.GoodputMbps, 1e-4);
    }

    [Fact]
    public async Task On_a_dead_link_packets_are_lost_and_not_left_under_way()
    {
        var ledger = new PacketLedger(QueueLimit.Default, clock);
        Array.ForEach([5, 0, 300], size => ledger.Offer(new byte[size]));
        Traffic traffic = (await Run(new() { Mcs = 5, Harq = 2, Delay = 2, SnrDb = -30 }, ledger, 40)).Traffic;
        Assert.Equal((3, 0, 0), (traffic.RadioLosses, traffic.UnderWay, traffic.Delivered));
    }

    [Theory]
    [InlineData("3", 100, 3)]
    [InlineData("1kB", 90, 10)]
    [InlineData("1kB", 0, 15)]
    [InlineData("1B", 65_507, 1)]
    public void The_queue_holds_what_its_limit_says(string limit, int bytes, int held)
    {
        var ledger = new PacketLedger(QueueLimit.Parse(limit), clock);
        Array.ForEach(new int[200], _ => ledger.Offer(new byte[bytes]));
        Assert.Equal((held, 200 - held), (ledger.Snapshot().Queued, ledger.Snapshot().QueueDrops));

        ledger.Take();
        ledger.Offer(new byte[bytes]);
        Assert.Equal((held, held + 1), (ledger.Snapshot().Queued, ledger.Snapshot().UnderWay));
    }

    [Fact]
    public void A_late_link_takes_young_packets_only_from_a_crowded_queue()
    {
        var ledger = new PacketLedger(new QueueLimit(4, InBytes: false), clock);
        Array.ForEach([1, 2, 3], size => ledger.Offer(new byte[size]));
        Assert.Null(ledger.Take(age: 0.1, ageIfCrowded: 0.001));
        Assert.Single(ledger.Take(age: 0.1, ageIfCrowded: 0)!);
        Assert.Null(ledger.Take(age: 0.1, ageIfCrowded: 0));
    }

    [Fact]
    public void The_meter_gives_the_percentiles_of_the_run_and_the_rate_of_its_last_second()
    {
        var meter = new DeliveryMeter();
        for (int n = 1; n <= 1000; n++)
        {
            meter.Add(nowSeconds: (n - 0.5) / 100, bytes: 1250, delayMs: n);
        }

        PacketDelays delays = meter.Delays!;
        Assert.Equal((1, 500.5, 1000), (delays.Min, delays.Mean, delays.Max));
        Assert.All([delays.Median / 500, delays.P95 / 950, delays.P99 / 990], ratio => Assert.Equal(1, ratio, 0.01));
        Assert.Equal((1, 950.5), meter.LastSecond(10.05));
        Assert.Equal((0, null), meter.LastSecond(11.05));
    }

    private async Task<NetDirection> Run(LinkSettings link, PacketLedger ledger, int frames, PacketWriter? write = null)
    {
        double rate = link.FrameSamples / FrameMs * 1000;
        var options = new RunOptions { Paced = true, SampleRate = rate, Frames = frames, Clock = clock, Threads = 1 };
        var config = new RunConfig { Link = link, Run = options };
        var direction = new NetDirection("forward", config, ledger, write ?? ((_, _) => true));
        clock.IsIdle = () => direction.Link.Status.Frames >= (long)(direction.Link.Seconds * 1000 / FrameMs - 1e-9);
        await direction.Link.RunAsync().WaitAsync(Links.Hang);
        return direction;
    }

    /// <summary>A timer moves the time on to when it is due, once the link has finished the frames before.</summary>
    private sealed class StillClock : TimeProvider
    {
        private readonly Queue<(long Ticks, Action Happen)> events = [];
        private long now;

        public Func<bool> IsIdle { get; set; } = () => true;

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public void At(double milliseconds, Action happen) =>
            events.Enqueue((TimeSpan.FromMilliseconds(milliseconds).Ticks, happen));

        public override long GetTimestamp() => Volatile.Read(ref now);

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            new Alarm(this, () => callback(state));

        private void MoveTo(long ticks)
        {
            lock (events)
            {
                SpinWait.SpinUntil(() => now >= ticks || IsIdle(), Links.Hang);
                while (events.TryPeek(out var next) && next.Ticks <= ticks)
                {
                    Volatile.Write(ref now, events.Dequeue().Ticks);
                    next.Happen();
                }

                Volatile.Write(ref now, Math.Max(now, ticks));
            }
        }

        private sealed class Alarm(StillClock clock, Action ring) : ITimer
        {
            public bool Change(TimeSpan dueTime, TimeSpan period)
            {
                long due = clock.GetTimestamp() + dueTime.Ticks;
                return ThreadPool.QueueUserWorkItem(_ =>
                {
                    clock.MoveTo(due);
                    ring();
                });
            }

            public void Dispose() { }

            public ValueTask DisposeAsync() => default;
        }
    }
}
