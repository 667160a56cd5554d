using GhcLink.Vectors;

namespace GhcLink.Feedback;

/// <summary>
/// Predicts the channel some frames ahead from the last 64 estimates. Every 128 frames it measures the Doppler in its
/// window, tries the Wiener filters near it on that window, and keeps the best, or none if the latest estimate does
/// better.
/// </summary>
public sealed class WienerPredictor : IChannelPredictor
{
    private const int UpdateInterval = 128;
    private const int BaseWindow = 512;
    private const int MaxTrials = 48;
    private const int Taps = WienerFilters.Taps;

    private readonly int antennas;
    private readonly int window;
    private readonly WienerFilters filters;

    /// <summary>
    /// A row of I, Q pairs for each frame. Rows are written twice, a window apart, so any stretch is contiguous.
    /// </summary>
    private readonly float[] history;
    private readonly float[] noiseHistory;
    private int newest;
    private int count;
    private long nextFrame;
    private float[]? taps;

    /// <summary>
    /// A predictor for 1 to 8 antennas that looks <paramref name="horizon"/> frames ahead, 0 to 10,000.
    /// </summary>
    public WienerPredictor(int antennas, int horizon)
    {
        this.antennas = Require.Antennas(antennas);
        Horizon = (int)Require.Within(horizon, 0, DelayLine.MaxDelay);
        window = BaseWindow + horizon;
        filters = WienerFilters.For(horizon);
        history = new float[2 * window * Simd.Row];
        noiseHistory = new float[2 * window];
    }

    /// <summary>How many frames ahead it predicts.</summary>
    public int Horizon { get; }

    /// <summary>The normalised Doppler last measured; null until enough frames have been seen.</summary>
    public double? DopplerEstimate { get; private set; }

    /// <summary>A prediction depends on no frame further back than this.</summary>
    public static int Memory(int horizon) => BaseWindow + horizon + UpdateInterval;

    /// <summary>
    /// The correlation between the best prediction of Clarke fading and the truth, if the Doppler were known.
    /// </summary>
    /// <param name="doppler">The normalised Doppler.</param>
    /// <param name="horizon">How many frames ahead it predicts.</param>
    /// <param name="errorVariance">The variance of each measured gain, over the channel's power.</param>
    public static double Accuracy(double doppler, int horizon, double errorVariance) =>
        WienerFilters.Accuracy(doppler, horizon, errorVariance);

    /// <summary>
    /// Takes a frame's estimate and writes the prediction. A gap in the frame numbers starts it afresh.
    /// </summary>
    /// <param name="frame">The frame's number.</param>
    /// <param name="estimate">The channel as measured in that frame.</param>
    /// <param name="errorVariance">The variance of each measured gain; 0 if it is exact.</param>
    /// <param name="prediction">
    /// The channel expected <see cref="Horizon"/> frames later. It may be the span of the estimate.
    /// </param>
    public void Predict(long frame, ReadOnlySpan<Complex> estimate, double errorVariance, Span<Complex> prediction)
    {
        Require.SameAntennas(estimate.Length, antennas, nameof(WienerPredictor));
        Require.Length(prediction.Length, antennas);
        if (frame != nextFrame)
        {
            (count, taps, DopplerEstimate) = (0, null, null);
        }

        nextFrame = frame + 1;
        Remember(estimate, errorVariance);
        if (frame % UpdateInterval == 0 && count >= Taps + Horizon + MaxTrials)
        {
            ChooseFilter();
        }

        if (taps is null)
        {
            estimate.CopyTo(prediction);
            return;
        }

        Span<float> row = stackalloc float[Simd.Row];
        WeightedRows.Sum(taps, Latest(Taps), Simd.Row, row);
        GainRow.Read(row, prediction);
    }

    private void Remember(ReadOnlySpan<Complex> estimate, double errorVariance)
    {
        newest = newest + 1 == window ? 0 : newest + 1;
        count = Math.Min(count + 1, window);
        GainRow.Write(estimate, history.AsSpan(newest * Simd.Row, Simd.Row));
        GainRow.Write(estimate, history.AsSpan((newest + window) * Simd.Row, Simd.Row));
        noiseHistory[newest] = noiseHistory[newest + window] = (float)errorVariance;
    }

    private ReadOnlySpan<float> Latest(int rows) =>
        history.AsSpan((newest + window + 1 - rows) * Simd.Row, rows * Simd.Row);

    private void ChooseFilter()
    {
        double noise = 0;
        foreach (float variance in noiseHistory.AsSpan(newest + window + 1 - count, count))
        {
            noise += variance;
        }

        noise /= count;
        (double doppler, double power) = DopplerEstimator.Estimate(Latest(count), antennas, noise);
        (DopplerEstimate, taps) = (doppler, null);

        // Too narrow a filter costs far more than too wide a one, so the trials lean towards faster fading.
        double best = Score(null);
        int measured = WienerFilters.DopplerStep(doppler);
        for (
            int step = Math.Max(0, measured - 2);
            step <= Math.Min(measured + 1, WienerFilters.DopplerSteps - 1);
            step++
        )
        {
            float[] candidate = filters.Get(step, noise / power + 1e-12);
            if (Score(candidate) is double score && score > best)
            {
                (best, taps) = (score, candidate);
            }
        }
    }

    /// <summary>
    /// How much of the window's past the filter would have explained. Scale is ignored, as the selector ignores it.
    /// </summary>
    private double Score(float[]? candidate)
    {
        const int Size = MaxTrials * Simd.Row;
        Span<float> predicted = stackalloc float[Size],
            met = stackalloc float[Size];
        int spacing = (count - Taps - Horizon) / MaxTrials;
        for (int trial = 0; trial < MaxTrials; trial++)
        {
            ReadOnlySpan<float> rows = Latest(Taps + Horizon + trial * spacing);
            Span<float> row = predicted.Slice(trial * Simd.Row, Simd.Row);
            rows.Slice((Taps - 1 + Horizon) * Simd.Row, Simd.Row).CopyTo(met[(trial * Simd.Row)..]);
            if (candidate is null)
            {
                rows.Slice((Taps - 1) * Simd.Row, Simd.Row).CopyTo(row);
            }
            else
            {
                WeightedRows.Sum(candidate, rows, Simd.Row, row);
            }
        }

        double match = DotProduct.Of(predicted, met);
        return match * match / DotProduct.Of(predicted, predicted);
    }
}
