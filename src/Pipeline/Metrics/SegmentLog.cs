using System.Collections.Immutable;

namespace GhcLink.Pipeline;

/// <summary>The last 1000 segments of a run, and the errors of them all.</summary>
internal sealed record SegmentLog(ImmutableList<SegmentSummary> Latest, ErrorTally Total, BlockTally Blocks)
{
    public static readonly SegmentLog Empty = new([], default, default);

    private const int Kept = 1000;

    public SegmentLog With(in SegmentTally segment, double sampleRate) =>
        new(
            (Latest.Count < Kept ? Latest : Latest.RemoveAt(0)).Add(segment.Summary(sampleRate)),
            Total + segment.Errors,
            Blocks + segment.Blocks
        );
}

/// <summary>A segment's sums so far. They are quick to take, and its intervals can be worked out later.</summary>
internal readonly record struct SegmentTally(
    long First,
    long Frames,
    LinkSettings Settings,
    ErrorTally Errors,
    BlockTally Blocks
)
{
    public SegmentSummary Summary(double sampleRate) =>
        new(First, Frames, Settings, Errors.Estimate()) { Blocks = Blocks.Summary(Settings, sampleRate) };
}

/// <summary>Counts the frames of one segment, of a running link or of a stored one.</summary>
internal sealed class SegmentCounter(long firstFrame, LinkSettings settings)
{
    private BlockCounter? blocks;
    private long frames;

    public BerEstimator Errors { get; } = new(settings);

    public SegmentTally Tally => new(firstFrame, frames, settings, Errors.Tally(), blocks?.Tally ?? default);

    /// <summary>Counts a frame and its block. Its bits go to <see cref="Errors"/>.</summary>
    public void Add(in BlockMetrics? coded)
    {
        frames++;
        if (coded is BlockMetrics block)
        {
            (blocks ??= new(settings)).Add(BlockCounts.Of(block));
        }
    }
}
