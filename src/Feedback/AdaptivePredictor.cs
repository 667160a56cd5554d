using GhcLink.Learning;
using GhcLink.Vectors;

namespace GhcLink.Feedback;

/// <summary>
/// Predicts the channel from the estimates alone, with no model of the fading. It runs three methods side by side, and
/// follows the one that has lately achieved the most precoding gain: keeping the latest estimate; a fitted filter on
/// the gains, for any spectrum and carrier offset; and one on their products, in which phase jumps cancel.
/// </summary>
/// <remarks>A prediction is for choosing a precoder: the phase that is common to its antennas may be any.</remarks>
public sealed class AdaptivePredictor : IChannelPredictor
{
    /// <summary>Method 0 keeps the latest estimate.</summary>
    private const int ByGains = 1,
        ByProducts = 2,
        Methods = 3;

    private const int MostForProducts = 8;

    private readonly int antennas;
    private readonly LinearPredictor gains;

    /// <summary>Null for over 8 antennas, whose products are too many.</summary>
    private readonly LinearPredictor? products;
    private readonly PredictorSelection selection;
    private readonly float[] row;
    private long nextFrame;

    /// <summary>
    /// A predictor for 1 to 32 antennas that looks <paramref name="horizon"/> frames ahead, 0 to 10,000.
    /// </summary>
    public AdaptivePredictor(int antennas, int horizon)
    {
        this.antennas = Require.Ports(antennas);
        Horizon = (int)Require.Within(horizon, 0, DelayLine.MaxDelay);
        gains = new LinearPredictor(2 * antennas, horizon, isComplex: true);
        products = antennas <= MostForProducts ? new(antennas * antennas, horizon, isComplex: false) : null;
        selection = new PredictorSelection(Methods, antennas, horizon);
        row = new float[Math.Max(gains.Width, products?.Width ?? 0)];
    }

    /// <inheritdoc/>
    public int Horizon { get; }

    /// <summary>A prediction depends on no frame further back than this.</summary>
    public static int Memory(int horizon) => PredictorSelection.Window + horizon + LinearPredictor.Memory(horizon);

    /// <summary>
    /// Takes a frame's estimate and writes the prediction. A gap in the frame numbers starts it afresh.
    /// </summary>
    /// <param name="frame">The frame's number.</param>
    /// <param name="estimate">The channel as measured in that frame.</param>
    /// <param name="errorVariance">Not needed, since the filters learn the noise too.</param>
    /// <param name="prediction">
    /// The channel expected <see cref="Horizon"/> frames later. It may be the span of the estimate.
    /// </param>
    public void Predict(long frame, ReadOnlySpan<Complex> estimate, double errorVariance, Span<Complex> prediction)
    {
        Require.SameAntennas(estimate.Length, antennas, nameof(AdaptivePredictor));
        Require.Length(prediction.Length, antennas);
        ArgumentOutOfRangeException.ThrowIfNegative(frame);
        if (frame != nextFrame)
        {
            selection.Restart(frame);
        }

        nextFrame = frame + 1;
        GainRow.Write(estimate, row);
        gains.Add(frame, row.AsSpan(0, 2 * antennas));
        if (products is not null)
        {
            ChannelProducts.Write(estimate, row);
            products.Add(frame, row.AsSpan(0, antennas * antennas));
        }

        if (Horizon > 0)
        {
            selection.Score(frame, estimate);
        }

        if (frame % PredictorSelection.Interval != 0)
        {
            Predict(selection.Best, estimate, prediction);
            return;
        }

        for (int method = 0; method < Methods; method++)
        {
            Predict(method, estimate, selection.Prediction(frame, method));
        }

        selection.Prediction(frame, selection.Best).CopyTo(prediction);
    }

    private void Predict(int method, ReadOnlySpan<Complex> estimate, Span<Complex> prediction)
    {
        switch (method)
        {
            case ByGains when gains.CanPredict:
                gains.Predict(row);
                GainRow.Read(row, prediction);
                break;
            case ByProducts when products is { CanPredict: true } && antennas > 1:
                products.Predict(row);
                ChannelProducts.Read(row, prediction);
                break;
            default:
                estimate.CopyTo(prediction);
                break;
        }
    }
}
