using GhcLink.Pipeline;

namespace GhcLink.Tests.Pipeline;

/// <summary>The one second is a deadline that tells a hang from an end, which takes about a millisecond.</summary>
[Collection(nameof(Alone))]
public sealed class ShutdownTests
{
    private static readonly TimeSpan Deadline = TimeSpan.FromSeconds(1);

    public static TheoryData<LinkStage> Stages => [.. Enum.GetValues<LinkStage>()];

    [Theory, InlineData(1), InlineData(64)]
    public async Task A_stop_with_the_queues_full_drains_every_frame(int depth)
    {
        using var gate = new ManualResetEventSlim();
        long admitted = 0;
        Link link = new Link(new() { Delay = 0 }, new() { QueueDepth = depth, Threads = 8 })
            .InsertAfter(LinkStage.Source, Stage.From<Frame>(_ => admitted++))
            .Observe((in _, _) => gate.Wait());
        Task<LinkStatus> run = link.RunAsync();
        Assert.True(
            SpinWait.SpinUntil(
                () => link.Status.Stages.Sum(stage => stage.QueueDepth) >= Math.Max(4, depth),
                Links.Hang
            )
        );
        Assert.All(link.Status.Stages, stage => Assert.InRange(stage.QueueDepth, 0, depth));

        link.Stop();
        gate.Set();
        LinkStatus summary = await run.WaitAsync(Deadline);
        Assert.Equal((LinkState.Stopped, admitted), (summary.State, summary.Frames));
    }

    [Theory, InlineData(false), InlineData(true)]
    public async Task A_stop_with_the_queues_empty_does_not_wait_for_the_next_frame(bool paused)
    {
        using var stop = new CancellationTokenSource();
        var link = new Link(
            options: new()
            {
                Paced = true,
                SampleRate = 1,
                Threads = 3,
            }
        )
        {
            Paused = paused,
        };
        Task<LinkStatus> run = link.RunAsync(stop.Token);
        Assert.True(SpinWait.SpinUntil(() => paused || link.Status.Seconds > 0, Links.Hang));
        await Task.Delay(100);

        await stop.CancelAsync();
        LinkStatus summary = await run.WaitAsync(Deadline);
        Assert.Equal((LinkState.Stopped, 0), (summary.State, summary.Frames));
    }

    [Theory, MemberData(nameof(Stages))]
    public async Task A_stage_that_throws_ends_the_run_with_its_error(LinkStage place)
    {
        foreach (int threads in (int[])[1, 4])
        {
            var thrown = new TaskCompletionSource();
            var error = new InvalidDataException("first");
            Link link = new Link(options: new() { Threads = threads, QueueDepth = 2 }).InsertAfter(
                place,
                Stage.From<Frame>(frame =>
                {
                    if (frame.Index >= 100)
                    {
                        throw thrown.TrySetResult() ? error : new InvalidDataException("second");
                    }
                })
            );
            Task<LinkStatus> run = link.RunAsync();
            await thrown.Task.WaitAsync(Links.Hang);

            Assert.Same(error, await Assert.ThrowsAsync<InvalidDataException>(() => run.WaitAsync(Deadline)));
            Assert.Equal(LinkState.Failed, link.Status.State);
        }
    }

    [Fact]
    public async Task A_failure_does_not_wait_for_a_stage_that_is_stuck()
    {
        var release = new TaskCompletionSource();
        var stuck = new TaskCompletionSource();
        Task<LinkStatus> run = new Link(options: new() { Threads = 2, QueueDepth = 1 })
            .InsertAfter(
                LinkStage.Source,
                Stage.From<Frame>(frame =>
                    _ = frame.Index == 1 && stuck.Task.Wait(Links.Hang) ? throw new IOException() : 0
                )
            )
            .Observe((in _, _) => Assert.True(stuck.TrySetResult() && release.Task.Wait(Links.Hang)))
            .RunAsync();
        await stuck.Task.WaitAsync(Links.Hang);

        await Assert.ThrowsAsync<IOException>(() => run.WaitAsync(Deadline));
        release.SetResult();
    }
}
