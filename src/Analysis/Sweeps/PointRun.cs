namespace GhcLink.Analysis;

/// <summary>
/// One point of a sweep, cut into slices that any thread can work on. Slices go out in rounds, and each round's size
/// follows from the counts before it, so where the point stops does not depend on who ran what. Only workers may be
/// called by several threads at once.
/// </summary>
internal abstract class PointRun(int point, LinkSettings settings, SweepOptions options)
{
    private int slicesTaken;

    /// <summary>Null while the point goes on.</summary>
    public StopReason? StoppedBy { get; protected set; }

    /// <summary>How much of the point is done, 0 to 1, going by its interval so far.</summary>
    public abstract double Progress { get; }

    protected LinkSettings Settings => settings;

    protected SweepOptions Options => options;

    /// <summary>How many slices this round has.</summary>
    protected int Slices { get; set; }

    protected int SlicesCompleted { get; private set; }

    protected CustomTotals Custom { get; } = new();

    /// <summary>The next slice of this round that no thread has taken.</summary>
    public int? Take() => StoppedBy is null && slicesTaken < Slices ? slicesTaken++ : null;

    /// <summary>Simulates the slices that one thread takes.</summary>
    public abstract Action<int, CancellationToken> NewWorker();

    /// <summary>Notes that a slice has been simulated.</summary>
    public void CompleteSlice()
    {
        if (++SlicesCompleted == Slices)
        {
            slicesTaken = SlicesCompleted = 0;
            EndRound();
        }
    }

    /// <summary>The point's result, once it has stopped.</summary>
    public abstract SweepResult Result(LinkTheory? theory);

    /// <summary>Counts the round, and then ends the point or starts the next.</summary>
    protected abstract void EndRound();

    protected SweepResult ResultWith(BerEstimate ber, in FrameSums sums, LinkTheory? theory) =>
        new(point, settings, ber, StoppedBy!.Value, theory?.Ber(settings))
        {
            Custom = Custom.Means,
            TxPowerDb = Decibels.FromPower(sums.MeanTxPower),
            MeanLayers = sums.MeanLayers(settings),
            FeedbackBits = sums.MeanFeedbackBits,
            DataShare = settings.HasPrecodedPilots ? DataShare(sums) : 1,
        };

    protected virtual double DataShare(in FrameSums sums) => sums.DataShare(settings);

    /// <summary>A little more than the interval seems to need, but from a quarter to twice the work so far.</summary>
    protected static double NextRound(double needed, long done) =>
        Math.Clamp(1.05 * needed - done, done / 4.0, 2.0 * done);
}
