namespace GhcLink.Feedback;

/// <summary>
/// Ranks methods of prediction by the precoding gain that each would have achieved on frames that it had not yet seen.
/// </summary>
internal sealed class PredictorSelection(int methods, int antennas, int horizon)
{
    /// <summary>Frames from one trial to the next.</summary>
    public const int Interval = 4;

    /// <summary>The frames whose trials count.</summary>
    public const int Window = 256;

    private const int Trials = Window / Interval;

    private readonly Complex[] pending = new Complex[(horizon / Interval + 1) * methods * antennas];

    /// <summary>Integers, so that subtracting an old trial from a running total leaves no rounding error.</summary>
    private readonly int[] scores = new int[Trials * methods];
    private readonly int[] totals = new int[methods];
    private long firstFrame;

    /// <summary>The method with the highest score. A tie goes to the first.</summary>
    public int Best { get; private set; }

    public void Restart(long frame)
    {
        firstFrame = frame;
        Best = 0;
        Array.Clear(scores);
        Array.Clear(totals);
    }

    /// <summary>Where a method writes its prediction, in a frame that is a trial.</summary>
    public Span<Complex> Prediction(long frame, int method) =>
        pending.AsSpan(((int)(frame / Interval % (horizon / Interval + 1)) * methods + method) * antennas, antennas);

    /// <summary>Scores the predictions that were made for this frame, if any.</summary>
    public void Score(long frame, ReadOnlySpan<Complex> actual)
    {
        long made = frame - horizon;
        if (made < firstFrame || made % Interval != 0)
        {
            return;
        }

        Span<int> trial = scores.AsSpan((int)(made / Interval % Trials) * methods, methods);
        Best = 0;
        for (int method = 0; method < methods; method++)
        {
            int score = (int)(GainShare(Prediction(made, method), actual) * (1 << 24));
            totals[method] += score - trial[method];
            trial[method] = score;
            Best = totals[method] > totals[Best] ? method : Best;
        }
    }

    /// <summary>
    /// The gain of a beam aimed at the prediction over that of the ideal beam. As a share it gives full weight to deep
    /// fades, where the errors are.
    /// </summary>
    private static double GainShare(ReadOnlySpan<Complex> predicted, ReadOnlySpan<Complex> actual)
    {
        // One antenna has no beam to aim. What counts then is the power, from which the CQI follows.
        if (actual.Length == 1)
        {
            double ratio = predicted.Energy() / actual.Energy();
            return Math.Min(ratio, 1 / ratio) is > 0 and double closeness ? closeness : 0;
        }

        Complex match = 0;
        for (int k = 0; k < actual.Length; k++)
        {
            match += Complex.Conjugate(predicted[k]) * actual[k];
        }

        return match.Power() / (predicted.Energy() * actual.Energy()) is > 0 and < 2 and double share ? share : 0;
    }
}
