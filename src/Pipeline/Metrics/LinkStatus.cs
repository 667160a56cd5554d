namespace GhcLink.Pipeline;

/// <summary>What a link is doing, or why it has ended.</summary>
public enum LinkState
{
    /// <summary>Not started yet.</summary>
    Ready,

    /// <summary>Running.</summary>
    Running,

    /// <summary>Started, but admitting no frames.</summary>
    Paused,

    /// <summary>It ran the frames or the time asked for.</summary>
    Completed,

    /// <summary>It was stopped, and has drained.</summary>
    Stopped,

    /// <summary>The whole payload has been carried.</summary>
    InputEnded,

    /// <summary>The fading model, such as a trace, has no more frames.</summary>
    ChannelEnded,

    /// <summary>A stage threw.</summary>
    Failed,
}

/// <summary>The work of one stage.</summary>
/// <param name="Name">The stage.</param>
/// <param name="BusySeconds">Time spent in it so far. That includes waiting for reports, or for its own task.</param>
/// <param name="QueueDepth">
/// Frames in its channel now, those it is working on included. 0 for a stage that is fused to the one before it.
/// </param>
public readonly record struct StageLoad(string Name, double BusySeconds, int QueueDepth);

/// <summary>A stretch of frames that ran with one set of settings.</summary>
public sealed record SegmentSummary
{
    internal SegmentSummary(long firstFrame, long frames, LinkSettings settings, BerEstimate ber)
    {
        FirstFrame = firstFrame;
        Frames = frames;
        Settings = settings;
        Ber = ber;
    }

    /// <summary>The first of the frames.</summary>
    public long FirstFrame { get; }

    /// <summary>How many there are.</summary>
    public long Frames { get; }

    /// <summary>Their settings.</summary>
    public LinkSettings Settings { get; }

    /// <summary>Their error rate.</summary>
    public BerEstimate Ber { get; }

    /// <summary>In a coded link, their blocks.</summary>
    public BlockSummary? Blocks { get; internal init; }
}

/// <summary>A snapshot of a link. The last one is the summary of its run.</summary>
public sealed record LinkStatus
{
    internal LinkStatus() { }

    /// <summary>What the link is doing, or why it has ended.</summary>
    public LinkState State { get; internal init; }

    /// <summary>Frames that have come out of the link.</summary>
    public long Frames { get; internal init; }

    /// <summary>Received samples in them, pilots included.</summary>
    public long Samples { get; internal init; }

    /// <summary>The error rate of the whole run.</summary>
    public BerEstimate Ber { get; internal init; }

    /// <summary>In a coded link, the blocks of the whole run; null before the first.</summary>
    public BlockSummary? Blocks { get; internal init; }

    /// <summary>The mean radiated power, measured from the antennas' data samples.</summary>
    public double TxPowerDb { get; internal init; }

    /// <summary>The energy of the frames over the energy of their data.</summary>
    public double PilotOverheadDb { get; internal init; }

    /// <summary>With layers, their mean number in a frame.</summary>
    public double? MeanLayers { get; internal init; }

    /// <summary>The mean of the bits that went back for a frame: rank, precoders, CQI and acknowledgement.</summary>
    public double FeedbackBits { get; internal init; }

    /// <summary>Time spent running, pauses aside.</summary>
    public double Seconds { get; internal init; }

    /// <summary>Received samples per microsecond.</summary>
    public double Msps => Seconds > 0 ? Samples / Seconds / 1e6 : 0;

    /// <summary>
    /// Frames of a paced link that were released over 20 ms after they were due. None is ever dropped.
    /// </summary>
    public long LateFrames { get; internal init; }

    /// <summary>Payload frames whose CRC failed; in a coded link, blocks that were delivered damaged.</summary>
    public long DamagedFrames { get; internal init; }

    /// <summary>Payload bytes delivered.</summary>
    public long PayloadBytes { get; internal init; }

    /// <summary>The newest frame; null before the first.</summary>
    public FrameMetrics? LastFrame { get; internal init; }

    /// <summary>The stretches between changes of settings, oldest first. Only the last 1000 are kept.</summary>
    public IReadOnlyList<SegmentSummary> Segments { get; internal init; } = [];

    /// <summary>How often each entry was used in the last segment.</summary>
    public IReadOnlyList<long> PrecoderUse { get; internal init; } = [];

    /// <summary>Every stage, in order.</summary>
    public IReadOnlyList<StageLoad> Stages { get; internal init; } = [];
}
