using System.Collections.Immutable;

namespace GhcLink.Pipeline;

/// <summary>The last 1000 segments of a run, and the errors of them all.</summary>
internal sealed record SegmentLog(ImmutableList<SegmentSummary> Latest, ErrorTally Total, BlockTally Blocks)
{
    public static readonly SegmentLog Empty = new([], default, default);

    private const int Kept = 1000;

    public SegmentLog With(
        long firstFrame,
        long frames,
        LinkSettings settings,
        ErrorTally errors,
        BlockTally blocks = default,
        double sampleRate = 1
    ) =>
        new(
            (Latest.Count < Kept ? Latest : Latest.RemoveAt(0)).Add(
                new SegmentSummary(firstFrame, frames, settings, errors.Estimate())
                {
                    Blocks = blocks.Summary(settings, sampleRate),
                }
            ),
            Total + errors,
            Blocks + blocks
        );
}
