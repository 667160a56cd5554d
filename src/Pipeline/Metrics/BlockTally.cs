namespace GhcLink.Pipeline;

/// <summary>What a stretch of coded frames came to. Tallies of separate stretches add.</summary>
/// <param name="Counts">The sums.</param>
/// <param name="Firsts">The errors of first transmissions, with blocks in place of bits.</param>
/// <param name="Adapts">Whether the MCS followed the CQI in any of it.</param>
internal readonly record struct BlockTally(BlockCounts Counts, ErrorTally Firsts, bool Adapts)
{
    public static BlockTally operator +(in BlockTally left, in BlockTally right) =>
        new(left.Counts + right.Counts, left.Firsts + right.Firsts, left.Adapts || right.Adapts);

    /// <summary>Null if no frame was coded.</summary>
    public BlockSummary? Summary(LinkSettings settings, double sampleRate) =>
        Counts.Frames == 0 ? null : new BlockSummary(this, settings.FrameSymbols, settings.FrameSamples / sampleRate);
}

/// <summary>Counts coded frames, with the burst-aware interval that bits have.</summary>
internal sealed class BlockCounter(LinkSettings settings)
{
    /// <summary>A deep fade takes every block, not a few percent as it does of the bits.</summary>
    private readonly BerEstimator firsts = new(settings) { DeepFadeRate = 1 };
    private BlockCounts total;

    public BlockTally Tally => new(total, firsts.Tally(), settings.Mcs == LinkSettings.AutoMcs);

    public void Add(in BlockCounts counts)
    {
        total += counts;
        firsts.AddFrames(counts.Frames, counts.Firsts, counts.FirstsFailed);
    }
}
