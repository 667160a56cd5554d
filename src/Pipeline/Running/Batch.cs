namespace GhcLink.Pipeline;

/// <summary>
/// Consecutive frames of one segment that cross the channels together. A hop costs as much as a small stage, so a busy
/// link shares each one between a few frames.
/// </summary>
internal sealed class Batch(Segment segment, int capacity)
{
    public const int MaxFrames = 8;

    private readonly LinkFrame[] frames =
    [
        .. Enumerable.Repeat(new SegmentFading(), capacity).Select(fading => new LinkFrame(segment, fading)),
    ];
    private int count;

    public ReadOnlySpan<LinkFrame> Frames => frames.AsSpan(0, count);

    /// <summary>How many batches this one's timings stand for; 0 when it is not timed.</summary>
    public int TimingWeight { get; private set; }

    public void Begin(long firstFrame, int frameCount, Segment segment, long releasedAt, int timingWeight)
    {
        (count, TimingWeight) = (frameCount, timingWeight);
        for (int i = 0; i < count; i++)
        {
            LinkFrame frame = frames[i];
            frame.Begin(firstFrame + i, segment);
            (frame.ReleasedAt, frame.Timed) = (releasedAt, timingWeight > 0);
            (frame.StartsBatch, frame.EndsBatch) = (i == 0, i == count - 1);
        }
    }
}
