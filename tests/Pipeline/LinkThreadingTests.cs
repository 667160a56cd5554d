using System.Collections.Concurrent;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Pipeline;

/// <summary>How stages share threads and queues. The stages wait for each other, so no test depends on speed.</summary>
public sealed class LinkThreadingTests
{
    private static readonly LinkSettings Small = new() { FrameSymbols = 16, SnrDb = 10 };
    private static readonly LinkStage[] ThreePlaces = [LinkStage.Mapper, LinkStage.Noise, LinkStage.Receiver];

    [Theory, InlineData(false, 0), InlineData(true, 0), InlineData(false, 3000)]
    public async Task By_default_three_stages_that_block_all_work_at_once(bool paced, int quickFrames)
    {
        // Each waits until all three hold a frame, which stages that took turns would never do.
        using var meeting = new Barrier(3);
        LinkSettings settings = Small with { Delay = 100 };
        var link = new Link(settings, new() { Frames = quickFrames + 40, Paced = paced });
        foreach ((int index, LinkStage place) in ThreePlaces.Index())
        {
            long meetAt = quickFrames + 16 - 8 * index;
            link.InsertAfter(place, Stage.From<Frame>(frame => Assert.True(Meets(frame, meetAt))));
        }

        bool Meets(Frame frame, long at) => frame.Index != at || meeting.SignalAndWait(Links.Hang);
        Assert.Equal(await Links.MetricsAsync(settings, quickFrames + 40), await link.MetricsAsync());
    }

    [Theory]
    [
        InlineData(LinkStage.Mapper, 16, 16),
        InlineData(LinkStage.Counter, 16, 16),
        InlineData(LinkStage.Counter, 100, 100)
    ]
    [InlineData(LinkStage.Noise, 5, 5), InlineData(LinkStage.Noise, 16, 12)]
    public async Task A_stuck_stage_s_backlog_grows_to_the_queue_depth_or_in_the_loop_to_the_delay(
        LinkStage place,
        int depth,
        int backlog
    )
    {
        using var gate = new ManualResetEventSlim();
        Link link = new Link(Small, new() { QueueDepth = depth, Frames = 2000 }).InsertAfter(
            place,
            Stage.From<Frame>(_ => gate.Wait()),
            "stuck"
        );
        int Backlog() => link.Status.Stages.Single(stage => stage.Name == "stuck").QueueDepth;
        Task<List<FrameMetrics>> run = link.MetricsAsync();

        Assert.True(SpinWait.SpinUntil(() => Backlog() == backlog, Links.Hang));
        await Task.Delay(50);
        Assert.Equal(backlog, Backlog());
        Assert.All(link.Status.Stages, stage => Assert.InRange(stage.QueueDepth, 0, depth));

        gate.Set();
        Assert.Equal(await Links.MetricsAsync(Small, 2000), await run);
    }

    [Fact]
    public async Task The_stages_after_a_stuck_one_finish_the_frames_that_passed_it()
    {
        using var gate = new ManualResetEventSlim();
        Link link = new Link(Small, new() { Frames = 30 })
            .InsertAfter(LinkStage.Mapper, Stage.From<Frame>(frame => _ = frame.Index < 10 || gate.Wait(Links.Hang)))
            .InsertAfter(LinkStage.Counter, Stage.From<Frame>(_ => Thread.Sleep(2)));
        Task<LinkStatus> run = link.RunAsync();
        Assert.True(SpinWait.SpinUntil(() => link.Status.Frames >= 9, Links.Hang));
        gate.Set();
        Assert.Equal(30, (await run.WaitAsync(Links.Hang)).Frames);
    }

    [Fact]
    public async Task One_thread_is_one_thread_and_still_overlaps_asynchronous_stages()
    {
        ConcurrentDictionary<int, bool> threads = [];
        var everyone = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        int arrived = 0;
        var link = new Link(
            Small,
            new()
            {
                Frames = 40,
                StartFrame = 100,
                Threads = 1,
            }
        );
        foreach ((int index, LinkStage place) in ThreePlaces.Index())
        {
            link.InsertAfter(
                place,
                Stage.From<Frame>(async frame =>
                {
                    threads[Environment.CurrentManagedThreadId] = true;
                    long number = frame.Index;
                    if (number == 102 - index)
                    {
                        _ = ++arrived == 3 && everyone.TrySetResult();
                        await everyone.Task;
                    }

                    await Task.Yield();
                    Assert.Equal(number, frame.Index);
                })
            );
        }

        link.Observe((in _, _) => threads[Environment.CurrentManagedThreadId] = true);
        Assert.Equal(await Links.MetricsAsync(Small, 40, start: 100), await link.MetricsAsync());
        Assert.Single(threads);
    }

    [Fact]
    public async Task A_stateless_stage_works_on_two_frames_at_once_and_they_leave_in_order()
    {
        using var overtaken = new ManualResetEventSlim();
        Link link = new Link(Small, new() { Frames = 50 }).InsertAfter(LinkStage.Counter, new Overtaking(overtaken));
        Assert.Equal(await Links.MetricsAsync(Small, 50), await link.MetricsAsync());
    }

    [Fact]
    public async Task A_failure_cancels_an_asynchronous_stage_that_is_waiting()
    {
        var waiting = new Waiting();
        Link link = new Link(Small)
            .InsertAfter(LinkStage.Counter, waiting)
            .InsertAfter(LinkStage.Source, Stage.From<Frame>(frame => frame.Index == 1 ? Fail() : Task.CompletedTask));
        async Task Fail()
        {
            await waiting.Started.Task;
            throw new IOException();
        }

        await Assert.ThrowsAsync<IOException>(() => link.RunAsync().WaitAsync(Links.Hang));
        Assert.True((await waiting.Started.Task).IsCancellationRequested);
    }

    private sealed class Overtaking(ManualResetEventSlim overtaken) : IStatelessStage<Frame>
    {
        public void Process(Frame item)
        {
            if (item.Index == 1)
            {
                overtaken.Set();
            }

            Assert.True(overtaken.Wait(Links.Hang));
        }
    }

    private sealed class Waiting : IAsyncStage<Frame>
    {
        public TaskCompletionSource<CancellationToken> Started { get; } = new();

        public async ValueTask ProcessAsync(Frame item, CancellationToken cancellationToken)
        {
            Started.SetResult(cancellationToken);
            await Task.Delay(Timeout.Infinite, cancellationToken);
        }
    }
}
