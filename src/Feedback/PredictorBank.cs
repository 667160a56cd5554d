namespace GhcLink.Feedback;

/// <summary>
/// A predictor for each of a frame's channels: for each receive antenna, and with OFDM each resource block.
/// </summary>
public sealed class PredictorBank : IChannelPredictor
{
    private readonly IChannelPredictor[] predictors;

    /// <param name="shape">That of the frames.</param>
    /// <param name="create">Makes the predictor of one channel.</param>
    public PredictorBank(FrameShape shape, Func<IChannelPredictor> create) =>
        predictors = [.. Enumerable.Range(0, shape.ReceiveAntennas * shape.Points).Select(_ => create())];

    /// <inheritdoc/>
    public int Horizon => predictors[0].Horizon;

    /// <summary>That of the first channel.</summary>
    public double? DopplerEstimate => predictors[0].DopplerEstimate;

    /// <inheritdoc/>
    public void Predict(long frame, ReadOnlySpan<Complex> estimate, double errorVariance, Span<Complex> prediction)
    {
        Require.Channels(estimate.Length, predictors.Length);
        int antennas = estimate.Length / predictors.Length;
        for (int i = 0; i < predictors.Length; i++)
        {
            predictors[i]
                .Predict(
                    frame,
                    estimate.Slice(i * antennas, antennas),
                    errorVariance,
                    prediction.Slice(i * antennas, antennas)
                );
        }
    }
}
