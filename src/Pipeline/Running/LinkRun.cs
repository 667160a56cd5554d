using GhcLink.Feedback;

namespace GhcLink.Pipeline;

/// <summary>
/// One run of a link: it wires the steps between the feed and the metrics stage, and runs them to the end.
/// </summary>
internal sealed class LinkRun
{
    private readonly SignalChain chain;
    private readonly RunOptions options;
    private readonly Pacer pacer;
    private readonly FrameObserver[] observers;
    private readonly StageGraph graph;
    private readonly FrameFeed feed;
    private readonly FrameMeter meter;
    private readonly LinkTelemetry telemetry;
    private readonly Scoreboard scoreboard = new();
    private readonly double microsecondsPerTick;
    private double latencyUs;
    private volatile LinkState state = LinkState.Running;

    public LinkRun(
        SignalChain chain,
        List<Step> steps,
        RunOptions options,
        Pacer pacer,
        PayloadSender? payload,
        FrameObserver[] observers
    )
    {
        (this.chain, this.options, this.pacer, this.observers) = (chain, options, pacer, observers);
        LinkSettings settings = chain.Timeline.Current.Settings;
        steps.Add(new Step("metrics", Measure));
        var plan = ThreadPlan.For(settings, options);
        graph = new StageGraph(steps, plan);
        feed = new FrameFeed(chain.Timeline, options, pacer, plan, payload);
        meter = new FrameMeter(settings.FrameSamples / options.SampleRate);
        telemetry = new LinkTelemetry(graph.Loads, pacer);
        microsecondsPerTick = 1e6 / options.Clock.TimestampFrequency;
    }

    public LinkStatus Status =>
        scoreboard.Snapshot() with
        {
            State = state == LinkState.Running && pacer.Paused ? LinkState.Paused : state,
            Seconds = pacer.Seconds,
            LateFrames = pacer.LateFrames,
            Stages = graph.Loads(),
        };

    public async Task RunAsync(Action stop, CancellationToken stopping)
    {
        try
        {
            await Task
                .Factory.StartNew(
                    () => Prepare(stopping),
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                )
                .ConfigureAwait(false);
            await graph.RunAsync(feed, stop).ConfigureAwait(false);
            pacer.Freeze();
            state = feed.Outcome!.Value;
        }
        catch
        {
            pacer.Freeze();
            state = LinkState.Failed;
            throw;
        }
        finally
        {
            telemetry.Publish();
            pacer.Dispose();
        }
    }

    /// <summary>Does the one-off work before the clock starts, so that the first frames are not late.</summary>
    private void Prepare(CancellationToken stopping)
    {
        LinkSettings settings = chain.Timeline.Current.Settings;
        LinkSettings small = settings with
        {
            FrameSymbols = 18,
            Delay = Math.Min(settings.Delay, 12),
            CustomFading = null,
            CustomSelector = null,
        };
        var rehearsal = new SignalChain(
            new Timeline(settings.CustomFading is null ? small : small with { Fading = FadingKind.None })
        );
        long last = settings.Predicts ? WienerPredictor.UpdateInterval : 0;
        rehearsal.Seek(last, CancellationToken.None);
        LinkFrame frame = rehearsal.Run(last);
        new Scoreboard().Add(meter.Measure(frame, 0), frame);
        try
        {
            chain.Seek(Math.Min(options.StartFrame, chain.Timeline.ChannelLength), stopping);
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            // The feed will admit nothing.
        }

        chain.Feedback.BackChannel = graph.BackChannel;
    }

    private void Measure(LinkFrame frame)
    {
        if (frame.StartsBatch)
        {
            latencyUs = (options.Clock.GetTimestamp() - frame.ReleasedAt) * microsecondsPerTick;
        }

        FrameMetrics metrics = meter.Measure(frame, latencyUs);
        scoreboard.Add(metrics, frame);
        telemetry.Add(metrics, frame.Timed);
        foreach (FrameObserver observe in observers)
        {
            observe(metrics, frame);
        }

        if (frame.Index == options.StartFrame)
        {
            pacer.FirstFrameIsOut();
        }
    }
}
