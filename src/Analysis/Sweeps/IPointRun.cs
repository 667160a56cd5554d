namespace GhcLink.Analysis;

/// <summary>
/// One point of a sweep, cut into slices that any thread can work on. Slices go out in rounds, and each round's size
/// follows from the counts before it, so where the point stops does not depend on who ran what. Only workers may be
/// called by several threads at once.
/// </summary>
internal interface IPointRun
{
    /// <summary>Null while the point goes on.</summary>
    StopReason? StoppedBy { get; }

    /// <summary>How much of the point is done, 0 to 1, going by its interval so far.</summary>
    double Progress { get; }

    /// <summary>The next slice of this round that nobody has taken.</summary>
    long? Take();

    /// <summary>Simulates the slices that one thread takes.</summary>
    Action<long, CancellationToken> NewWorker();

    /// <summary>Notes that a slice has been simulated. The last of a round ends the point or starts the next.</summary>
    void HandIn();

    /// <summary>What the point came to, once it has stopped.</summary>
    SweepResult Result(LinkTheory? theory);
}
