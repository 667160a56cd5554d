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

    /// <summary>How many threads compute at once. One that is held by a slow step does not count.</summary>
    public required int Lanes { get; init; }

    /// <summary>Whether to drop from two lanes to one while that is faster.</summary>
    public required bool Governed { get; init; }

    /// <summary>The most threads in all; null allows the lanes, and as many as stations that block can hold.</summary>
    public required int? MaxThreads { get; init; }

    /// <summary>Whether items come so fast that it pays to spin before sleeping, and to time only a sample.</summary>
    public required bool Busy { get; init; }

    /// <summary>How long a thread spins for its turn: about what moving a batch to another core costs.</summary>
    public required TimeSpan Patience { get; init; }
}
