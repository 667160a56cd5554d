namespace GhcLink.Pipeline;

/// <summary>Sums of what frames sent and reported. Those of separate stretches add.</summary>
/// <param name="Frames">How many.</param>
/// <param name="TxPower">Their radiated powers.</param>
/// <param name="Beams">Their precoders' columns.</param>
/// <param name="FeedbackBits">Everything that went back.</param>
/// <param name="DataElements">The resource elements that carried data.</param>
internal readonly record struct FrameSums(long Frames, double TxPower, long Beams, long FeedbackBits, long DataElements)
{
    public double MeanTxPower => TxPower / Frames;

    public double MeanFeedbackBits => (double)FeedbackBits / Frames;

    public static FrameSums operator +(in FrameSums left, in FrameSums right) =>
        new(
            left.Frames + right.Frames,
            left.TxPower + right.TxPower,
            left.Beams + right.Beams,
            left.FeedbackBits + right.FeedbackBits,
            left.DataElements + right.DataElements
        );

    public static FrameSums Of(Frame frame, CodingSettings coding) =>
        new(
            1,
            frame.TransmitPower,
            frame.Beams,
            frame.ReportBits + coding.FeedbackBits(withCqi: frame.Reporting.Age == 0),
            frame.DataElements
        );

    public double? MeanLayers(LinkSettings link) => link.Layers is null ? null : (double)Beams / Frames;

    /// <summary>The share of <see cref="LinkSettings.FrameSymbols"/> that carried data.</summary>
    public double DataShare(LinkSettings link) => (double)DataElements / Frames / link.FrameSymbols;
}
