namespace GhcLink.Analysis;

/// <summary>How an OFDM point is cut up. A slot costs as much as hundreds of a single carrier's short frames.</summary>
internal static class SlotSpans
{
    private const int ShortestBatch = 4,
        FewestSlices = 4,
        SlotsPerLeadInSlot = 6;

    /// <summary>
    /// The mean power of Clarke fading over T cycles has a variance in proportion to (this + ln T) / T.
    /// </summary>
    private const double ClarkeOffset = 3.5;

    /// <summary>The slots in a batch of so many Doppler cycles.</summary>
    public static double Batch(LinkSettings link, int cycles) =>
        link.FramesAreIndependent ? ShortestBatch : Math.Max(ShortestBatch, cycles / link.FadingDoppler);

    /// <summary>Enough whole batches to be worth a lead-in of <paramref name="memory"/> slots, within budget.</summary>
    public static long Slice(long batch, int memory, long budget) =>
        batch * Math.Max(1, Math.Min((long)SlotsPerLeadInSlot * memory, budget / FewestSlices) / batch);

    /// <summary>
    /// Batches of a few cycles still correlate, since Clarke fading decorrelates slowly. This adds the variance that
    /// their scatter does not show.
    /// </summary>
    public static ErrorTally Widen(ErrorTally tally, LinkSettings link, long slots)
    {
        if (link is not { IsOfdm: true, BuiltInFading: FadingKind.Jakes, Drop: null })
        {
            return tally;
        }

        static double Spread(double cycles) => ClarkeOffset + Math.Log(Math.Max(1, cycles));
        double all = slots * link.FadingDoppler,
            factor = Spread(all) / Spread(all / Math.Max(1, tally.Batches));
        return tally with
        {
            Variance = Math.Max(tally.Variance, factor * tally.Scatter),
            Scatter = factor * tally.Scatter,
        };
    }
}
