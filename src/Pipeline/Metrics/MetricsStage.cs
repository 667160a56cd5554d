using GhcLink.Rx;

namespace GhcLink.Pipeline;

/// <summary>A link's last stage: measures each frame, and tells the totals, telemetry and the observers.</summary>
internal sealed class MetricsStage(
    StageList stages,
    RunOptions options,
    Pacer pacer,
    Func<StageLoad[]> loads,
    LinkFrameObserver[] observers
)
{
    private readonly FrameMeter meter = new(options.SampleRate);
    private readonly LinkTotals totals = new(stages.FadingIsUsers, options.SampleRate);
    private readonly LinkTelemetry telemetry = new(options.Name, loads, pacer);
    private readonly double microsecondsPerTick = 1e6 / options.Clock.TimestampFrequency;
    private double latencyUs;

    /// <summary>Whether soft output was asked of a user's receiver, which may not have given any.</summary>
    private readonly bool needsLlrs = stages.Settings.SoftOutput && stages.ReceiverIsReplaced;

    public LinkStatus Snapshot() =>
        stages.BlockSink is BlockSink sink
            ? totals.Snapshot() with { PayloadBytes = sink.Bytes, DamagedFrames = sink.DamagedBlocks }
            : totals.Snapshot();

    public void Publish() => telemetry.Publish();

    public bool Process(LinkFrame item)
    {
        if (item.Frame.Has(FrameParts.Superfluous))
        {
            return true;
        }

        if (needsLlrs && float.IsNaN(item.Frame.ComputeLlrs()[0]))
        {
            throw new InvalidOperationException(
                "SoftOutput is set, but the stage in place of the receiver filled neither Frame.Equalized nor Frame.Llrs."
            );
        }

        if (item.ReleasedAt is long released)
        {
            latencyUs = (options.Clock.GetTimestamp() - released) * microsecondsPerTick;
        }

        FrameMetrics metrics = meter.Measure(item.Frame, item.Segment.Number, latencyUs);
        totals.Add(metrics, item);
        telemetry.Add(metrics, item.Timed);
        foreach (LinkFrameObserver observe in observers)
        {
            observe(metrics, item);
        }

        if (metrics.Frame == options.StartFrame)
        {
            pacer.FirstItemIsOut();
        }

        return true;
    }
}
