using System.Collections.Concurrent;
using GhcLink.Pipeline;
using Item = System.Runtime.CompilerServices.StrongBox<int>;

namespace GhcLink.Tests.Pipeline;

/// <summary>The engine alone, on numbered items.</summary>
public sealed class EngineTests
{
    public static TheoryData<int, int, bool, bool> Plans =>
        new() { { 1, 1, false, false }, { 2, 1, false, false }, { 2, 8, true, false }, { 4, 3, true, true } };

    [Theory, MemberData(nameof(Plans))]
    public async Task Every_item_meets_every_step_once_and_in_order(int threads, int batch, bool busy, bool fused)
    {
        List<int> first = [], last = [];
        Step<Item>[] steps =
        [
            Do("first", item => first.Add(item.Value)),
            Do("square", item => item.Value *= item.Value) with { Stateless = true },
            Do("add", item => item.Value++) with { Fused = fused },
            Do("last", item => last.Add(item.Value)),
        ];
        await Run(new Counter(20_000), steps, Plan(threads) with { BatchItems = batch, Busy = busy });
        Assert.Equal(Enumerable.Range(0, 20_000), first);
        Assert.Equal(first.Select(n => n * n + 1), last);
    }

    [Theory, MemberData(nameof(Plans))]
    public async Task A_step_that_waits_for_a_later_one_gives_the_result_of_a_plain_loop(
        int threads,
        int batch,
        bool busy,
        bool fused
    )
    {
        // y[n] = n + y[n - delay], with the feedback read before the step that writes it.
        const int Count = 5000, Delay = 8;
        int[] expected = new int[Count];
        for (int n = 0; n < Count; n++)
        {
            expected[n] = n + (n < Delay ? 0 : expected[n - Delay]);
        }

        int[] results = new int[Count];
        int done = 0;
        bool TryAdd(Item item)
        {
            bool isReady = item.Value - Delay < Volatile.Read(ref done);
            item.Value += isReady && item.Value >= Delay ? results[item.Value - Delay] : 0;
            return isReady;
        }

        void Store(Item item)
        {
            results[done] = item.Value;
            Volatile.Write(ref done, done + 1);
        }

        Step<Item>[] steps = [Do("feed", _ => { }), new("add", TryAdd) { Fused = fused }, Do("store", Store)];
        await Run(new Counter(Count), steps, Plan(threads) with { BatchItems = batch, Busy = busy });
        Assert.Equal(expected, results);
    }

    [Fact]
    public async Task A_blocked_step_stops_the_feed_at_the_limit_and_its_queue_shows()
    {
        using var gate = new ManualResetEventSlim();
        var feed = new Counter(100);
        Step<Item>[] steps = [Do("in", _ => { }), Do("out", _ => gate.Wait()) with { MayBlock = true }];
        var engine = new Engine<Item>(feed, steps, Plan(2) with { QueueDepth = 5 });
        Task run = engine.RunAsync(() => { }, gate.Set);

        // The blocked station holds five, and one more waits finished in the station before it.
        Assert.True(SpinWait.SpinUntil(() => feed.Given == 6, Links.Hang));
        await Task.Delay(50);
        Assert.Equal(6, feed.Given);
        Assert.Equal(5, engine.Loads().Single(load => load.Name == "out").QueueDepth);
        gate.Set();
        await run.WaitAsync(Links.Hang);
        Assert.Equal(100, feed.Given);
    }

    [Fact]
    public async Task A_feed_with_nothing_is_asked_again_only_after_a_wake()
    {
        var feed = new Counter(3) { Available = 1 };
        var seen = new ConcurrentQueue<int>();
        var engine = new Engine<Item>(feed, [Do("see", item => seen.Enqueue(item.Value))], Plan(2));
        Task run = engine.RunAsync(() => { }, () => { });
        Assert.True(SpinWait.SpinUntil(() => feed.Refusals > 0, Links.Hang));
        feed.Available = 3;
        await Task.Delay(50);
        Assert.Equal([0], seen);

        engine.Wake();
        await run.WaitAsync(Links.Hang);
        Assert.Equal([0, 1, 2], seen);
    }

    [Fact]
    public async Task A_failure_interrupts_a_blocked_step_and_is_the_run_s_own_exception()
    {
        using var blocked = new ManualResetEventSlim();
        using var interrupted = new ManualResetEventSlim();
        var fault = new InvalidDataException();
        void Throw(Item item)
        {
            if (item.Value == 1 && blocked.Wait(Links.Hang))
            {
                throw fault;
            }
        }

        void Block(Item item)
        {
            blocked.Set();
            interrupted.Wait();
        }

        Step<Item>[] steps = [Do("throw", Throw) with { MayBlock = true }, Do("block", Block) with { MayBlock = true }];
        var engine = new Engine<Item>(new Counter(int.MaxValue), steps, Plan(2));
        Task run = engine.RunAsync(() => { }, interrupted.Set).WaitAsync(Links.Hang);
        Assert.Same(fault, await Assert.ThrowsAsync<InvalidDataException>(() => run));
        Assert.True(interrupted.IsSet);
    }

    [Fact]
    public async Task A_step_is_told_when_its_last_item_has_left()
    {
        int count = 0;
        var drained = new TaskCompletionSource<int>();
        await Run(
            new Counter(500),
            [Do("count", _ => count++) with { Drained = () => drained.SetResult(count) }],
            Plan(2)
        );
        Assert.Equal(500, await drained.Task.WaitAsync(Links.Hang));
    }

    [Fact]
    public void The_pacer_releases_parts_of_items_on_time_and_counts_the_late_ones()
    {
        var clock = new SteppedClock();
        using var pacer = new Pacer(clock, itemSeconds: 0.125, duration: null);
        int DueAfter(double seconds)
        {
            clock.Seconds += seconds;
            return pacer.Due(100, out _).Count;
        }

        Assert.Equal([0, 0, 1], [DueAfter(0), DueAfter(0.1), DueAfter(0.03)]);
        Assert.Equal(0, pacer.Release(0.5, clock.GetTimestamp()));
        Assert.Equal([0, 1], [DueAfter(0), DueAfter(0.06)]);
        pacer.Release(1, clock.GetTimestamp());

        // At 0.69 s, those due at 0.3125, 0.4375 and 0.5625 s are over 20 ms late, and that due at 0.6875 s is not.
        Assert.Equal(4, DueAfter(0.5));
        Assert.Equal(3, pacer.Release(4, clock.GetTimestamp()));
        Assert.Equal(3, pacer.LateItems);
    }

    private static EnginePlan Plan(int threads) =>
        new()
        {
            QueueDepth = 16,
            BatchItems = 1,
            MaxItems = 64,
            RunningSlots = threads,
            MaxThreads = threads == 1 ? 1 : null,
        };

    private static Step<Item> Do(string name, Action<Item> work) =>
        new(name, item =>
        {
            work(item);
            return true;
        });

    private static Task Run(Counter feed, Step<Item>[] steps, EnginePlan plan) =>
        new Engine<Item>(feed, steps, plan).RunAsync(() => { }, () => { }).WaitAsync(Links.Hang);

    private sealed class SteppedClock : TimeProvider
    {
        public double Seconds { get; set; }

        public override long GetTimestamp() => (long)(Seconds * TimestampFrequency);
    }

    private sealed class Counter(int total) : IFeed<Item>
    {
        private readonly int total = total;

        public int Given { get; private set; }

        public int Available { get; set; } = total;

        public int Refusals { get; private set; }

        public Supply Fill(Span<Item?> items, int most, int runningSlots, bool timed)
        {
            int count = Math.Min(most, Available - Given);
            for (int i = 0; i < count; i++)
            {
                (items[i] ??= new()).Value = Given++;
            }

            Refusals += count == 0 ? 1 : 0;
            return count > 0 ? new Supply(count) : Given == this.total ? Supply.End : Supply.NotUntilWoken;
        }
    }
}
