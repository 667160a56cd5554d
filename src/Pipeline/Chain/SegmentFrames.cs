namespace GhcLink.Pipeline;

/// <summary>A <see cref="FrameSource"/> that is kept in step with the segments.</summary>
internal sealed class SegmentFrames(Segment first)
{
    // The segment has scaled the codebook as the settings ask, which may be to the paper's power.
    private readonly FrameSource source = new(
        first.Codebook,
        first.Constellation,
        first.Settings.SnrDb,
        first.Settings.Shape,
        allowExtraPower: true
    )
    {
        ChecksOrder = false,
    };
    private Segment current = first;

    public Frame Next(long index, Segment segment, Frame? finished)
    {
        if (segment != current)
        {
            source.Codebook = segment.Codebook;
            source.Constellation = segment.Constellation;
            source.SnrDb = segment.Settings.SnrDb;
            current = segment;
        }

        source.NextIndex = index;
        return source.Next(finished);
    }

    public void Recycle(Frame frame) => source.Recycle(frame);
}
