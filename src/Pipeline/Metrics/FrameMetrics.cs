namespace GhcLink.Pipeline;

/// <summary>Watches a link's frames, in order, on the link's threads. A slow observer slows the link.</summary>
/// <param name="metrics">What was measured on the frame.</param>
/// <param name="frame">The frame itself, which is reused once the call returns.</param>
public delegate void FrameObserver(in FrameMetrics metrics, Frame frame);

/// <summary>
/// What was measured on one frame. Only <see cref="LatencyUs"/> differs between two runs of one seed.
/// </summary>
public readonly record struct FrameMetrics
{
    /// <summary>The frame's number.</summary>
    public long Frame { get; internal init; }

    /// <summary>Link time at the start of the frame.</summary>
    public double TimeSeconds { get; internal init; }

    /// <summary>How many changes of settings came before this frame.</summary>
    public int Segment { get; internal init; }

    /// <summary>The codebook entry that the frame was sent with.</summary>
    public int Precoder { get; internal init; }

    /// <summary>With layers, how many the frame has.</summary>
    public int? Layers { get; internal init; }

    /// <summary>The frame whose report chose it; null before the first report.</summary>
    public long? FeedbackFrame { get; internal init; }

    /// <summary>The best entry for the frame's true channel; with layers, of the frame's rank.</summary>
    public int BestPrecoder { get; internal init; }

    /// <summary>The radiated power, measured from the antennas' data samples.</summary>
    public double TxPowerDb => Decibels.FromPower(TxPower);

    /// <summary>The SNR after combining on the true channel; with layers, the mean of their SINRs.</summary>
    public double SnrDb => Decibels.FromPower(Snr);

    /// <summary>
    /// How much more SNR <see cref="BestPrecoder"/> would have given; for a tracked beam, the ideal one.
    /// </summary>
    public double SelectionLossDb => BestSnr > Snr ? Decibels.FromPower(BestSnr) - SnrDb : 0;

    /// <summary>The RMS distance of the equalised symbols from those sent, over the constellation's RMS.</summary>
    public double EvmPercent => 100 * Math.Sqrt(MeanSquareError);

    /// <summary>Data bits in the frame.</summary>
    public int Bits { get; internal init; }

    /// <summary>Wrong bits.</summary>
    public int BitErrors { get; internal init; }

    /// <summary>Wrong symbols.</summary>
    public int SymbolErrors { get; internal init; }

    /// <summary>Microseconds from the frame's release to its measurement.</summary>
    public double LatencyUs { get; internal init; }

    /// <summary>In a frame whose pilots show the antennas, the mean of |estimate - h|² over them.</summary>
    public double? EstimationErrorDb => EstimationError is double error ? Decibels.FromPower(error) : null;

    /// <summary>With a predictor, the normalised Doppler that it last measured.</summary>
    public double? DopplerEstimate { get; internal init; }

    /// <summary>
    /// With a tracked beam, its share of the power: 0.5 to 1. The rest is on the second Alamouti beam.
    /// </summary>
    public double? BeamShare { get; internal init; }

    /// <summary>With a payload, whether the frame's CRC held.</summary>
    public bool? CrcOk { get; internal init; }

    /// <summary>
    /// In a coded link, what became of the frame's block. The bits and their errors are the channel's.
    /// </summary>
    public BlockMetrics? Block { get; internal init; }

    /// <summary>What stages measured with <see cref="GhcLink.Frame.SetMetric"/>.</summary>
    public CustomMetrics Custom { get; internal init; }

    // Kept linear, so that the logarithms cost nothing unless someone reads them.
    internal double TxPower { get; init; }

    internal double Snr { get; init; }

    internal double BestSnr { get; init; }

    internal double MeanSquareError { get; init; }

    internal double? EstimationError { get; init; }
}
