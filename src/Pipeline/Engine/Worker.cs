using System.Diagnostics.CodeAnalysis;

namespace GhcLink.Pipeline;

/// <summary>One batch's turn at one station, and how it went.</summary>
/// <param name="Station">Where.</param>
/// <param name="Progress">The scheduler's progress count when the job was given out.</param>
/// <param name="Wakes">The scheduler's count of wakes at that time.</param>
internal record struct Job<T>(Station<T> Station, long Progress, long Wakes)
    where T : class
{
    /// <summary>If above 0, the batch is empty, and so many items are first to be asked of the feed.</summary>
    public int Wanted { get; init; }

    public int RunningSlots { get; init; }

    public Supply Supply { get; set; }

    public bool Finished { get; set; }

    /// <summary>How long it took; 0 if it was not timed.</summary>
    public long Ticks { get; set; }
}

internal enum WorkerState
{
    /// <summary>Awake and between jobs.</summary>
    Searching,

    Working,

    /// <summary>Working in a slow station, and so not taking up a running slot.</summary>
    Blocked,

    Asleep,
}

/// <summary>One of an engine's threads.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The signal holds no handle unless its WaitHandle is read.")]
internal sealed class Worker<T>
    where T : class
{
    public Job<T> Job;

    public WorkerState State { get; set; }

    /// <summary>The batch that it works on, or waits to follow to the next station.</summary>
    public Batch<T>? Batch { get; private set; }

    /// <summary>An empty batch that is still in its cache.</summary>
    public Batch<T>? Spare { get; set; }

    /// <summary>Whether it has been in the same job since the pool was last checked.</summary>
    public bool SeenWorking { get; set; }

    /// <summary>Whether it will wake by itself when the feed is due.</summary>
    public bool HasTimeout { get; set; }

    public ManualResetEventSlim WakeSignal { get; } = new(false, spinCount: 0);

    public void Own(Batch<T>? batch)
    {
        Batch?.Owner = null;
        Batch = batch;
        Batch?.Owner = this;
    }
}
