namespace GhcLink.Pipeline;

/// <summary>
/// Consecutive items that cross the channels together, since a crossing costs as much as a small step.
/// </summary>
internal sealed class Batch<T>(int capacity)
    where T : class
{
    public T?[] Slots { get; } = new T?[capacity];

    /// <summary>The slots in use; 0 until the feed has filled them.</summary>
    public int Count { get; set; }

    /// <summary>How many batches this one's timings stand for; 0 when it is not timed.</summary>
    public int TimingWeight { get; set; }

    /// <summary>Where to go on in its station after a step said "not yet", and when it first said so.</summary>
    public (int Item, int Step, long Since) Resume { get; set; }

    /// <summary>Whether its station has finished with it.</summary>
    public bool Done { get; set; }

    /// <summary>The batch that its station read next.</summary>
    public Batch<T>? Behind { get; set; }

    /// <summary>The worker whose cache holds it. No other takes it until that one lets go.</summary>
    public Worker<T>? Carrier { get; set; }
}
