namespace GhcLink.Pipeline;

/// <summary>What the engine carries for a link: a frame, and the link's notes on it.</summary>
internal sealed class LinkFrame(Frame frame, Segment segment)
{
    public Frame Frame => frame;

    public Segment Segment { get; set; } = segment;

    /// <summary>For the first frame of a batch, the clock's timestamp when the batch entered the link.</summary>
    public long? ReleasedAt { get; set; }

    /// <summary>Whether the frame is among those sampled for telemetry.</summary>
    public bool Timed { get; set; }
}

/// <summary>A <see cref="FrameObserver"/> that sees the link's notes too.</summary>
internal delegate void LinkFrameObserver(in FrameMetrics metrics, LinkFrame frame);
