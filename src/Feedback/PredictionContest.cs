namespace GhcLink.Feedback;

/// <summary>
/// Judges ways of predicting by the precoding gain that each would have achieved on frames that it had not yet seen.
/// </summary>
internal sealed class PredictionContest(int entrants, int antennas, int horizon)
{
    /// <summary>Frames from one trial to the next.</summary>
    public const int Interval = 4;

    /// <summary>The frames whose trials count.</summary>
    public const int Window = 256;

    private const int Trials = Window / Interval;

    private readonly Complex[] waiting = new Complex[(horizon / Interval + 1) * entrants * antennas];

    /// <summary>Whole numbers, so that a running total keeps no trace of the trials that have left it.</summary>
    private readonly int[] scores = new int[Trials * entrants];
    private readonly int[] totals = new int[entrants];
    private long firstFrame;

    /// <summary>The entrant with the best record. A tie goes to the first.</summary>
    public int Leader { get; private set; }

    public void Restart(long frame)
    {
        (firstFrame, Leader) = (frame, 0);
        Array.Clear(scores);
        Array.Clear(totals);
    }

    /// <summary>Where an entrant writes what it predicts in a frame of a trial.</summary>
    public Span<Complex> Entry(long frame, int entrant) =>
        waiting.AsSpan(((int)(frame / Interval % (horizon / Interval + 1)) * entrants + entrant) * antennas, antennas);

    /// <summary>Scores the predictions that were made for this frame, if any.</summary>
    public void Judge(long frame, ReadOnlySpan<Complex> met)
    {
        long made = frame - horizon;
        if (made < firstFrame || made % Interval != 0)
        {
            return;
        }

        Span<int> trial = scores.AsSpan((int)(made / Interval % Trials) * entrants, entrants);
        Leader = 0;
        for (int entrant = 0; entrant < entrants; entrant++)
        {
            int score = (int)(ShareCaught(Entry(made, entrant), met) * (1 << 24));
            totals[entrant] += score - trial[entrant];
            trial[entrant] = score;
            Leader = totals[entrant] > totals[Leader] ? entrant : Leader;
        }
    }

    /// <summary>
    /// The gain of a beam aimed at the prediction over that of the ideal beam. As a share it gives full weight to deep
    /// fades, where the errors are.
    /// </summary>
    private static double ShareCaught(ReadOnlySpan<Complex> predicted, ReadOnlySpan<Complex> met)
    {
        // One antenna has no beam to aim. What counts then is the power, from which the CQI follows.
        if (met.Length == 1)
        {
            double ratio = predicted.Energy() / met.Energy();
            return Math.Min(ratio, 1 / ratio) is > 0 and double closeness ? closeness : 0;
        }

        Complex match = 0;
        for (int k = 0; k < met.Length; k++)
        {
            match += Complex.Conjugate(predicted[k]) * met[k];
        }

        return match.Power() / (predicted.Energy() * met.Energy()) is > 0 and < 2 and double share ? share : 0;
    }
}
