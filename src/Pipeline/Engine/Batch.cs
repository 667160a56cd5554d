namespace GhcLink.Pipeline;

/// <summary>
/// Consecutive items that are queued together, since one pass through a channel costs as much as a small step.
/// </summary>
internal sealed class Batch<T>(int capacity)
    where T : class
{
    public T?[] Items { get; } = new T?[capacity];

    /// <summary>How many of the items are in use; 0 until the feed has filled the batch.</summary>
    public int Count { get; set; }

    /// <summary>How many batches this one's timings stand for; 0 when it is not timed.</summary>
    public int TimingWeight { get; set; }

    /// <summary>Where to go on in its station after a step said "not yet", and when it first said so.</summary>
    public (int Item, int Step, long Since) Resume { get; set; }

    /// <summary>Whether its station has finished with it.</summary>
    public bool Done { get; set; }

    /// <summary>The batch that its station read next.</summary>
    public Batch<T>? Next { get; set; }

    /// <summary>The worker that ran it last, whose core has it in cache. No other may take it meanwhile.</summary>
    public Worker<T>? Owner { get; set; }
}
