using GhcLink.Pipeline;

namespace GhcLink.Tests.Pipeline;

public sealed class PacingTests
{
    /// <summary>Frames of 10 ms.</summary>
    private static readonly LinkSettings Small = new() { FrameSymbols = 16 };

    /// <summary>One thread, since on this clock a second would see time jump while the first is at work.</summary>
    private static readonly RunOptions Paced = new()
    {
        Paced = true,
        SampleRate = 1600,
        Threads = 1,
    };

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task On_a_clock_that_oversleeps_an_hour_ends_within_one_frame_and_no_frame_goes_early()
    {
        var clock = new SleepyClock(oversleep: TimeSpan.FromMilliseconds(7));
        double earliest = double.MaxValue,
            latest = 0;
        LinkStatus summary = await new Link(Small, Paced with { Duration = TimeSpan.FromHours(1), Clock = clock })
            .Observe(
                (in metrics, _) =>
                {
                    double behind = clock.Seconds - (metrics.TimeSeconds + 0.01);
                    (earliest, latest) = (Math.Min(earliest, behind), Math.Max(latest, behind));
                }
            )
            .RunAsync();

        Assert.Equal((360_000, 0), (summary.Frames, summary.LateFrames));
        Assert.InRange(summary.Seconds, 3600, 3600.01);
        Assert.InRange(earliest, -1e-9, 0.01);
        Assert.InRange(latest, 0, 0.01);
        Assert.InRange(clock.Sleeps, 1, summary.Frames);
    }

    [Fact]
    public async Task After_a_stall_it_counts_the_late_frames_and_catches_up_without_dropping_one()
    {
        var clock = new SleepyClock(TimeSpan.Zero);
        var link = new Link(Small, Paced with { Frames = 1000, Clock = clock });
        List<FrameMetrics> rows = await link.Observe((in metrics, _) => clock.Advance(metrics.Frame == 100 ? 1.005 : 0))
            .MetricsAsync();

        // 100 frames fell due in the stall, the last two of them within 20 ms of its end.
        Assert.Equal(98, link.Status.LateFrames);
        Assert.Equal(await Links.MetricsAsync(Small, 1000), rows);
        Assert.Equal(10, link.Status.Seconds, 0.002);
    }

    [Fact]
    public async Task A_link_that_cannot_keep_up_still_ends_on_time()
    {
        var clock = new SleepyClock(TimeSpan.Zero);
        LinkStatus summary = await new Link(Small, Paced with { Duration = TimeSpan.FromSeconds(10), Clock = clock })
            .Observe((in _, _) => clock.Advance(0.1))
            .RunAsync();
        Assert.InRange(summary.Seconds, 10, 10.2);
        Assert.Equal(summary.Frames - 2, summary.LateFrames);
    }

    [Fact]
    public async Task A_pause_stops_link_time_and_makes_no_frame_late()
    {
        var clock = new SleepyClock(TimeSpan.Zero);
        var link = new Link(Small, Paced with { Clock = clock, Frames = 20 });
        Task<LinkStatus> run = link.Observe((in metrics, _) => link.Paused = metrics.Frame == 4).RunAsync();
        bool TimeStandsStill()
        {
            double before = link.Status.Seconds;
            clock.Advance(1e-6);
            return link.Status.Seconds == before;
        }

        Assert.True(SpinWait.SpinUntil(() => link.Paused && TimeStandsStill(), Links.Hang));
        clock.Advance(3600);
        Assert.Equal((LinkState.Paused, 5), (link.Status.State, link.Status.Frames));

        link.Paused = false;
        LinkStatus summary = await run.WaitAsync(Links.Hang);
        Assert.Equal((20, 0), (summary.Frames, summary.LateFrames));
        Assert.InRange(summary.Seconds, 0.2, 0.21);
    }

    /// <summary>A clock on which a sleep passes at once, and lasts longer than asked.</summary>
    private sealed class SleepyClock(TimeSpan oversleep) : TimeProvider
    {
        private long ticks;

        public long Sleeps { get; private set; }

        public double Seconds => TimeSpan.FromTicks(ticks).TotalSeconds;

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => ticks;

        public void Advance(double seconds) => ticks += TimeSpan.FromSeconds(seconds).Ticks;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            new Alarm(wait =>
            {
                Sleeps++;
                ticks += (wait + oversleep).Ticks;
                callback(state);
            });

        private sealed class Alarm(Action<TimeSpan> sleep) : ITimer
        {
            public bool Change(TimeSpan dueTime, TimeSpan period)
            {
                sleep(dueTime);
                return true;
            }

            public void Dispose() { }

            public ValueTask DisposeAsync() => default;
        }
    }
}
