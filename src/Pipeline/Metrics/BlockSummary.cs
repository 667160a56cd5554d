namespace GhcLink.Pipeline;

/// <summary>A coded link's error rates and throughput.</summary>
public sealed record BlockSummary
{
    internal BlockSummary(in BlockTally tally, int frameSymbols, double frameSeconds)
    {
        BlockCounts counts = tally.Counts;
        Blocks = counts.Firsts;
        BlockErrors = counts.FirstsFailed;
        GivenUp = counts.GivenUp;
        DeliveredBits = counts.DeliveredBits;
        (BlerLow, BlerHigh, TooShort) = tally.Firsts.ShareInterval();
        ResidualBler = (double)GivenUp / Math.Max(1, GivenUp + counts.Delivered);
        SpectralEfficiency = (double)DeliveredBits / counts.Frames / frameSymbols;
        GoodputMbps = DeliveredBits / (counts.Frames * frameSeconds) / 1e6;
        ThroughputShare = tally.Adapts ? null : (double)DeliveredBits / counts.SentBits;
        MeanMcs = (double)counts.McsSum / Math.Max(1, Blocks);
        MeanIterations = (double)counts.IterationSum / counts.Frames;
    }

    /// <summary>First transmissions.</summary>
    public long Blocks { get; }

    /// <summary>First transmissions that failed.</summary>
    public long BlockErrors { get; }

    /// <summary>The share of first transmissions that failed.</summary>
    public double Bler => (double)BlockErrors / Math.Max(1, Blocks);

    /// <summary>The lower end of its 95% interval, which allows for errors arriving in bursts.</summary>
    public double BlerLow { get; }

    /// <summary>The upper end of that interval.</summary>
    public double BlerHigh { get; }

    /// <summary>
    /// True when too few fades or errors were seen for <see cref="Bler"/> to be more than a rough guide.
    /// </summary>
    public bool TooShort { get; }

    /// <summary>Blocks that failed their last transmission.</summary>
    public long GivenUp { get; }

    /// <summary>Their share of the blocks that have been delivered or given up.</summary>
    public double ResidualBler { get; }

    /// <summary>The bits of the blocks that got through.</summary>
    public long DeliveredBits { get; }

    /// <summary>Delivered bits for each of the <see cref="LinkSettings.FrameSymbols"/>, on all layers.</summary>
    public double SpectralEfficiency { get; }

    /// <summary>Delivered bits for each microsecond of link time, pilots included.</summary>
    public double GoodputMbps { get; }

    /// <summary>Delivered bits over those of a block in every frame; null if the MCS adapts.</summary>
    public double? ThroughputShare { get; }

    /// <summary>The mean MCS of the first transmissions.</summary>
    public double MeanMcs { get; }

    /// <summary>The mean of the decoder's iterations over every frame.</summary>
    public double MeanIterations { get; }
}
