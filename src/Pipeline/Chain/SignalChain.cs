using GhcLink.Channel;
using GhcLink.Rx;
using GhcLink.Tx;

namespace GhcLink.Pipeline;

/// <summary>
/// The standard stages of one link. The stream spreads them over threads; sweeps and replay call them in turn.
/// </summary>
internal sealed class SignalChain
{
    private readonly Action<LinkFrame>[] stages;
    private LinkFrame? frame;

    public SignalChain(Timeline timeline)
    {
        LinkSettings settings = timeline.Current.Settings;
        Timeline = timeline;
        Feedback = new FeedbackLoop(settings);
        stages =
        [
            new BitSource(settings.Seed).Process,
            frame => frame.SampleChannel(),
            new QamMapper().Process,
            Feedback.SetPrecoder,
            new AlamoutiTransmitter().Process,
            new AntennaMixer().Process,
            new NoiseSource(settings.Seed).Process,
            new Receiver(settings.SoftOutput).Process,
            Feedback.Report,
            new ErrorCounter().Process,
        ];
    }

    public Timeline Timeline { get; }

    public FeedbackLoop Feedback { get; }

    public Action<LinkFrame> this[LinkStage stage]
    {
        get => stages[(int)stage];
        set => stages[(int)stage] = value;
    }

    /// <summary>Whether a standard stage works from the frame alone.</summary>
    public static bool IsStateless(LinkStage stage) =>
        stage is not (LinkStage.Source or LinkStage.DelayLine or LinkStage.Selector);

    /// <summary>
    /// Runs the frames that <paramref name="first"/> depends on, so that it comes out as in a run from frame 0.
    /// </summary>
    public void Seek(long first, CancellationToken cancellationToken = default)
    {
        long earliest = Math.Max(0, first - Timeline.Memory);
        Feedback.Restart(earliest);
        for (long index = earliest; index < first; index++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Run(index);
        }
    }

    /// <summary>Runs the next frame through every stage on this thread. The result lasts until the next call.</summary>
    public LinkFrame Run(long index)
    {
        Segment segment = Timeline.Begin(index).Segment;
        frame ??= new LinkFrame(segment, new SegmentFading());
        frame.Begin(index, segment);
        foreach (Action<LinkFrame> stage in stages)
        {
            stage(frame);
        }

        return frame;
    }
}
