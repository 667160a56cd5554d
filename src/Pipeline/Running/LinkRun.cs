using System.Diagnostics.CodeAnalysis;
using GhcLink.Rx;
using GhcLink.Tx;

namespace GhcLink.Pipeline;

/// <summary>One run of a link: it hands the stages to the engine, and ends them with the metrics stage.</summary>
[SuppressMessage(
    "Design",
    "CA1001",
    Justification = "The token source has no timer, and stages may outlive a failure."
)]
internal sealed class LinkRun
{
    public const string LastStage = "metrics";

    /// <summary>After a stop, how long an asynchronous stage may keep every frame from coming out.</summary>
    private static readonly TimeSpan StallLimit = TimeSpan.FromSeconds(5);

    private readonly List<(string Name, PendingCall Call)> usersCalls = [];
    private readonly LinkTimeline timeline;
    private readonly ChainEntry[] entries;
    private readonly RunOptions options;
    private readonly Pacer pacer;
    private readonly Engine<LinkFrame> engine;
    private readonly FrameFeed feed;
    private readonly MetricsStage metrics;
    private readonly BlockSink? blocks;
    private readonly CancellationTokenSource failed = new();
    private volatile LinkState state = LinkState.Running;

    public LinkRun(
        LinkTimeline timeline,
        StageList stages,
        RunOptions options,
        Pacer pacer,
        LinkFrameObserver[] observers
    )
    {
        this.timeline = timeline;
        entries = stages.Close(options.StartFrame);
        this.options = options;
        this.pacer = pacer;
        LinkSettings settings = timeline.Current.Settings;
        EnginePlan plan = ThreadPlan.For(
            settings,
            options,
            singly: Array.Exists(entries, entry => entry is { IsUsers: true, Stage: IAsyncStage<Frame> })
        );
        feed = new FrameFeed(
            timeline,
            options,
            pacer,
            entries[0].IsUsers ? null : entries[0].Stage as PayloadSource,
            blocks = stages.BlockSink,
            Wake
        );
        metrics = new MetricsStage(stages, options, pacer, () => engine!.Loads(), observers);
        var last = new Step<LinkFrame>(LastStage, metrics.Process)
        {
            MayBlock = observers.Length > 0,
            Fused = plan.Busy && observers.Length == 0 && !entries[^1].IsUsers,
        };
        engine = new Engine<LinkFrame>(feed, [.. entries.Select((_, i) => StepFor(i, plan.Busy)), last], plan);
        pacer.Changed = Wake;
    }

    public LinkStatus Status =>
        metrics.Snapshot() with
        {
            State = state == LinkState.Running && pacer.Paused ? LinkState.Paused : state,
            Seconds = pacer.Seconds,
            LateFrames = pacer.LateItems,
            Stages = engine.Loads(),
        };

    public async Task RunAsync(Action stop, CancellationToken stopping)
    {
        Exception? failure = null;
        using CancellationTokenRegistration watch = stopping.Register(() => _ = FailIfStalledAsync());
        try
        {
            await engine.RunAsync(() => Prepare(stopping), stop + failed.Cancel).ConfigureAwait(false);
            blocks?.Flush();
        }
        catch (Exception error)
        {
            failure = error;
            throw;
        }
        finally
        {
            pacer.Freeze();
            state =
                failure is not null ? LinkState.Failed
                : blocks?.IsFinished == true && feed.Outcome != LinkState.Stopped ? LinkState.InputEnded
                : feed.Outcome!.Value;
            Array.ForEach(entries, entry => (entry.Stage as Splice.Outward)?.Complete(failure));
            metrics.Publish();
            pacer.Dispose();
        }
    }

    private void Wake() => engine.Wake();

    /// <summary>
    /// A drain waits for every frame, so without this a stage that never answers could not be stopped.
    /// </summary>
    private async Task FailIfStalledAsync()
    {
        while (usersCalls.Count > 0 && state == LinkState.Running)
        {
            long frames = metrics.Snapshot().Frames;
            long?[] waits = [.. usersCalls.Select(each => each.Call.Waiting)];
            await Task.Delay(StallLimit, options.Clock).ConfigureAwait(false);
            int stuck = Enumerable
                .Range(0, waits.Length)
                .LastOrDefault(i => waits[i] is not null && waits[i] == usersCalls[i].Call.Waiting, -1);
            if (stuck >= 0 && metrics.Snapshot().Frames == frames)
            {
                engine.Fail(
                    new TimeoutException(
                        $"The link cannot drain: stage '{usersCalls[stuck].Name}' has held a frame for {StallLimit.TotalSeconds} s."
                    )
                );
            }
        }
    }

    private Step<LinkFrame> StepFor(int index, bool fuse)
    {
        ChainEntry entry = entries[index];
        return new Step<LinkFrame>(entry.Name, Caller(entry))
        {
            Stateless = entry.Stage is IStatelessStage<Frame> and not IAsyncStage<Frame>,
            MayBlock = entry.IsUsers || entry.CallsOut,
            Fused = fuse && index > 0 && !entry.KeepsChannel && !entry.IsUsers && !entries[index - 1].IsUsers,
            Drained = entry.Stage is Splice.Outward outward ? () => outward.Complete(null) : null,
        };
    }

    private Func<LinkFrame, bool> Caller(ChainEntry entry)
    {
        IStage<Frame> stage = entry.Stage;
        if (stage is IAsyncStage<Frame> awaited && entry.Waits)
        {
            var call = new PendingCall(Wake);
            usersCalls.AddRange(entry.IsUsers ? [(entry.Name, call)] : []);
            Func<Frame, ValueTask> start = frame => awaited.ProcessAsync(frame, failed.Token);
            return item => call.TryFinish(item.Frame, start) && entry.Finish(item.Frame, item.Segment);
        }

        // The delay line waits only for the selector, whose progress has the engine ask again.
        return item => entry.TryProcess(item.Frame, item.Segment);
    }

    /// <summary>Does the one-off work before the clock starts, so that the first frames are not late.</summary>
    private void Prepare(CancellationToken stopping)
    {
        // A lead-in has compiled the stages, and a second link beside it could double the memory.
        if (timeline.HasBegun)
        {
            return;
        }

        WarmUp(timeline.Current.Settings);
        try
        {
            long first = Math.Min(options.StartFrame, timeline.ChannelLength);
            new SignalChain(timeline, entries).Seek(first, everyStage: false, stopping);
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            // The feed will admit nothing.
        }
    }

    /// <summary>Has the stages compiled, on a small link that calls none of the user's code.</summary>
    private static void WarmUp(LinkSettings settings)
    {
        const long FirstPrediction = 128;
        if (settings.CustomScheme is not null)
        {
            return;
        }

        int pilots = settings.FrameSymbols - settings.Shape.DataElements(SpatialScheme.MaxBeams, settings.Antennas);
        var small = new LinkTimeline(
            settings with
            {
                WaveformGroup = settings.WaveformRecipe.Shortened(
                    settings.WaveformGroup,
                    settings.CodingRecipe.FewestSymbols + 16 + pilots + pilots % 2
                ),
                Delay = Math.Min(settings.Delay, 12),
                ReportPeriod = 1,
                Fading = settings.BuiltInFading ?? FadingKind.None,
                CustomFading = null,
                ChannelModel = settings.Profile,
                CustomSelector = null,
            }
        );
        var chain = new SignalChain(small);
        long last = settings.Predicts ? FirstPrediction : 0;
        chain.Seek(last);
        Frame frame = chain.Run(last);
        new LinkTotals().Add(new FrameMeter().Measure(frame), new LinkFrame(frame, small.Current));
    }
}
