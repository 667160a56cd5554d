namespace GhcLink.Pipeline;

/// <summary>How much an engine carries, and with how many threads.</summary>
internal sealed record EnginePlan
{
    /// <summary>The items that a station holds, waiting and in work, before it pushes back.</summary>
    public required int QueueDepth { get; init; }

    /// <summary>The most items in a batch.</summary>
    public required int BatchItems { get; init; }

    /// <summary>The most items under way in all.</summary>
    public required int MaxItems { get; init; }

    /// <summary>How many threads compute at once. One that is blocked in a slow step does not count.</summary>
    public required int RunningSlots { get; init; }

    /// <summary>Whether to drop from two running slots to one while that is faster.</summary>
    public bool Governed { get; init; }

    /// <summary>The most threads in all; null allows one for each running slot and each batch that may block.</summary>
    public required int? MaxThreads { get; init; }

    /// <summary>Whether items come so fast that it pays to spin before sleeping, and to time only a sample.</summary>
    public bool Busy { get; init; }

    /// <summary>How long a thread spins for a busy station: about the cost of moving a batch between cores.</summary>
    public TimeSpan SpinTime { get; init; }
}
