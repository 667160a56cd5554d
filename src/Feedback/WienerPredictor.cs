using GhcLink.Learning;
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
    private readonly int width;
    private readonly WienerFilters filters;

    /// <summary>A row of I, Q pairs for each frame.</summary>
    private readonly RowHistory history;
    private readonly RowHistory noiseHistory;
    private long nextFrame;
    private float[]? taps;

    /// <summary>
    /// A predictor for 1 to 32 antennas that looks <paramref name="horizon"/> frames ahead, 0 to 10,000.
    /// </summary>
    public WienerPredictor(int antennas, int horizon)
    {
        this.antennas = Require.Ports(antennas);
        width = GainRow.Width(antennas);
        Horizon = (int)Require.Within(horizon, 0, DelayLine.MaxDelay);
        filters = WienerFilters.For(horizon);
        history = new RowHistory(BaseWindow + horizon, width);
        noiseHistory = new RowHistory(BaseWindow + horizon, 1);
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
    public static double Accuracy(double doppler, int horizon, double errorVariance)
    {
        var (weights, target) = WienerFilters.Solve(doppler, horizon, errorVariance);
        return Math.Sqrt(Math.Clamp(weights * target, 0, 1));
    }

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
            history.Clear();
            taps = null;
            DopplerEstimate = null;
        }

        nextFrame = frame + 1;
        Span<float> row = stackalloc float[width];
        GainRow.Write(estimate, row);
        history.Add(row);
        noiseHistory.Add([(float)errorVariance]);
        if (frame % UpdateInterval == 0 && history.Count >= Taps + Horizon + MaxTrials)
        {
            ChooseFilter();
        }

        if (taps is null)
        {
            estimate.CopyTo(prediction);
            return;
        }

        WeightedRows.Sum(taps, history.Latest(Taps), width, row);
        GainRow.Read(row, prediction);
    }

    private void ChooseFilter()
    {
        int count = history.Count;
        double noise = 0;
        foreach (float variance in noiseHistory.Latest(count))
        {
            noise += variance;
        }

        noise /= count;
        (double doppler, double power) = DopplerEstimator.Estimate(history.Latest(count), antennas, noise);
        DopplerEstimate = doppler;
        taps = null;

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
        int size = MaxTrials * width;
        Span<float> predicted = stackalloc float[size],
            met = stackalloc float[size];
        int spacing = (history.Count - Taps - Horizon) / MaxTrials;
        for (int trial = 0; trial < MaxTrials; trial++)
        {
            ReadOnlySpan<float> rows = history.Latest(Taps + Horizon + trial * spacing);
            Span<float> row = predicted.Slice(trial * width, width);
            rows.Slice((Taps - 1 + Horizon) * width, width).CopyTo(met[(trial * width)..]);
            if (candidate is null)
            {
                rows.Slice((Taps - 1) * width, width).CopyTo(row);
            }
            else
            {
                WeightedRows.Sum(candidate, rows, width, row);
            }
        }

        double match = DotProduct.Of(predicted, met);
        return match * match / DotProduct.Of(predicted, predicted);
    }
}
