namespace GhcLink.Pipeline;

/// <summary>A stage as the engine sees it.</summary>
/// <param name="Name">For its load.</param>
/// <param name="TryProcess">
/// Its work on one item. False means "not yet": it is asked again, for the same item, after another step has made
/// progress or the engine has been woken.
/// </param>
internal sealed record Step<T>(string Name, Func<T, bool> TryProcess)
{
    /// <summary>Whether threads may run it at once and in any order. Such a step never says "not yet".</summary>
    public bool Stateless { get; init; }

    /// <summary>Whether it may hold its thread for long, so that another should take over the other steps.</summary>
    public bool MayBlock { get; init; }

    /// <summary>Whether it is called directly after the step before, with no channel between them.</summary>
    public bool Fused { get; init; }

    /// <summary>Called once the last item has left the step.</summary>
    public Action? Drained { get; init; }
}

/// <summary>Where an engine's items come from. One thread calls it at a time, and it never waits.</summary>
internal interface IFeed<T>
    where T : class
{
    /// <summary>Fills the start of a batch. An element may still hold a finished item, to be reused.</summary>
    /// <param name="items">The batch's items.</param>
    /// <param name="most">How many are wanted.</param>
    /// <param name="runningSlots">How many batches are meant to be under way at once.</param>
    /// <param name="timed">Whether this batch is among those that are timed.</param>
    Supply Fill(Span<T?> items, int most, int runningSlots, bool timed);
}

/// <summary>What a feed gave: some items, none for now, or none ever again.</summary>
/// <param name="Count">How many items it filled in.</param>
/// <param name="RetryAfter">With none, when to ask again, unless the engine is woken first; null at the end.</param>
internal readonly record struct Supply(int Count, TimeSpan? RetryAfter = null)
{
    public static Supply End => default;

    public static Supply NotUntilWoken => new(0, Timeout.InfiniteTimeSpan);
}
