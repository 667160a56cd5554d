namespace GhcLink.Analysis;

/// <summary>What a coded point has counted so far, and how far that is from the precision asked for.</summary>
internal sealed class CodedTotals(LinkSettings settings)
{
    private const double Sigmas95 = 1.96;

    /// <summary>A throughput below this share of the bits sent need not be known any better than that share.</summary>
    private const double SmallThroughput = 0.5;

    private readonly BlockCounter blocks = new(settings);
    private readonly BerEstimator channel = new(settings);

    /// <summary>Counts delivered bits as if they were errors, for their variance over the batches.</summary>
    private readonly BerEstimator delivered = new(settings);

    public FrameSums Sums { get; private set; }

    public long Frames => Sums.Frames;

    /// <summary>The channel's bits.</summary>
    public long Bits { get; private set; }

    public BerEstimate Ber => SlotSpans.Widen(channel.Tally(), settings, Frames).Estimate();

    public BlockSummary Blocks => blocks.Tally.Summary(settings, settings.OwnSampleRate)!;

    public double ThroughputError => DeliveredHalfWidth / Math.Max(1, Blocks.DeliveredBits);

    private double DeliveredHalfWidth =>
        Sigmas95 * Math.Sqrt(SlotSpans.Widen(delivered.Tally(), settings, Frames).Scatter);

    public void Add(in CodedBatch batch)
    {
        long frames = batch.Blocks.Frames;
        blocks.Add(batch.Blocks);
        channel.AddFrames(frames, batch.Bits, batch.BitErrors);
        delivered.AddFrames(frames, frames * settings.FrameSymbols, batch.Blocks.DeliveredBits);
        Bits += batch.Bits;
        Sums += batch.Sums;
    }

    /// <summary>The stopping rule: an interval's half-width over the widest allowed. At 1 or less, stop.</summary>
    public double Excess(double precision)
    {
        BlockSummary summary = Blocks;
        double halfWidth = (summary.BlerHigh - summary.BlerLow) / 2;
        if (settings is { Harq: 1, Mcs: not LinkSettings.AutoMcs })
        {
            // Below the target, this asks for no more blocks than a point at the target needs, so a BLER of 0 ends too.
            double belowTarget = Math.Sqrt(Math.Min(summary.BlerHigh, settings.TargetBler) * settings.TargetBler);
            return halfWidth / (precision * Math.Max(summary.Bler, belowTarget));
        }

        // Here throughput is the result. The BLER's interval guards against rare fades that its scatter has not seen.
        double scale = Math.Max(summary.DeliveredBits, SmallThroughput * blocks.Tally.Counts.SentBits);
        return Math.Max(halfWidth, DeliveredHalfWidth / scale) / (precision / 2);
    }
}
