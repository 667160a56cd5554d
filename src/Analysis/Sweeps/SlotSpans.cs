using GhcLink.Pipeline;

namespace GhcLink.Analysis;

/// <summary>How an OFDM point is cut up. A slot costs as much as hundreds of a single carrier's short frames.</summary>
internal static class SlotSpans
{
    private const int ShortestBatch = 4,
        FewestSlices = 4,
        SlotsForEachLedIn = 6;

    /// <summary>
    /// Slots whose counts are nearly independent of those of the next as many. On multipath each slot averages many
    /// fades, so one deep fade cannot rule a batch and fewer Doppler cycles do.
    /// </summary>
    public static double Batch(LinkSettings link) =>
        link.BuiltInFading is FadingKind.Block or FadingKind.None
            ? ShortestBatch
            : Math.Max(ShortestBatch, (link.HasMultipath ? 2 : 4) / link.Doppler);

    /// <summary>
    /// Whole batches that repay a lead-in of <paramref name="memory"/> slots, as far as the budget allows.
    /// </summary>
    public static long Slice(long batch, int memory, long budget) =>
        batch * Math.Max(1, Math.Min((long)SlotsForEachLedIn * memory, budget / FewestSlices) / batch);
}
