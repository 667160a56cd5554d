using System.Diagnostics;
using System.Threading.Channels;
using Channels = System.Threading.Channels.Channel;

namespace GhcLink.Pipeline;

/// <summary>
/// One or more fused steps behind one bounded channel. It reads batches from the channel and gives them up in the same
/// order. <see cref="Run"/> is called without the engine's lock, and everything else with it.
/// </summary>
internal sealed class Station<T>
    where T : class
{
    /// <summary>Above this time per item, waking another thread costs little compared with the step.</summary>
    private const double SlowSeconds = 50e-6;

    private readonly Step<T>[] steps;
    private readonly long[] busyTicks;

    /// <summary>Null for the first station, whose batches come from the feed.</summary>
    private readonly Channel<Batch<T>>? queue;

    // The batches that have been read and not passed on, linked from the oldest.
    private Batch<T>? oldest;
    private Batch<T>? newest;
    private int waiting;
    private int running;
    private int done;

    /// <summary>If the newest batch met a "not yet", the scheduler's progress count at that time.</summary>
    private long? stalledAt;

    public Station(Step<T>[] steps, EnginePlan plan, bool isFirst)
    {
        this.steps = steps;
        busyTicks = new long[steps.Length];
        queue = isFirst ? null : Channels.CreateBounded<Batch<T>>(plan.QueueDepth);
        MayBlock = steps.Any(step => step.MayBlock);

        // A station that may block must leave a thread for the other stations.
        MaxBatchesAtOnce =
            isFirst || !steps.All(step => step.Stateless) ? 1
            : MayBlock ? Math.Max(2, plan.MaxThreads - 1 ?? 0)
            : int.MaxValue;
        AssumeSlow();
    }

    public bool MayBlock { get; }

    /// <summary>How many batches it can work on at once.</summary>
    public int MaxBatchesAtOnce { get; }

    /// <summary>Items in the channel, in work, or finished and waiting for room in the next station.</summary>
    public int Held { get; private set; }

    /// <summary>The recent time for an item, if the station may block; otherwise 0.</summary>
    public double SecondsPerItem { get; private set; }

    public bool IsSlow => SecondsPerItem > SlowSeconds;

    public bool IsEmpty => waiting == 0 && oldest is null;

    /// <summary>The batch to pass on next, once it is done.</summary>
    public Batch<T>? Finished => done > 0 && oldest!.Done ? oldest : null;

    public void AddLoads(List<StageLoad> loads)
    {
        int backlog = queue is null ? oldest?.Count ?? 0 : Held;
        for (int i = 0; i < steps.Length; i++)
        {
            double seconds = (double)Volatile.Read(ref busyTicks[i]) / Stopwatch.Frequency;
            loads.Add(new StageLoad(steps[i].Name, seconds, i == 0 ? backlog : 0));
        }
    }

    /// <summary>For a station that has not been timed yet, or in which a thread is blocked now.</summary>
    public void AssumeSlow() => SecondsPerItem = MayBlock ? Math.Max(SecondsPerItem, 4 * SlowSeconds) : 0;

    /// <summary>The scheduler has checked that there is room.</summary>
    public void Put(Batch<T> batch)
    {
        waiting++;
        Held += batch.Count;
        if (!queue!.Writer.TryWrite(batch))
        {
            throw new UnreachableException("A station was given more batches than its queue depth.");
        }
    }

    /// <summary>The batch that <see cref="Take"/> would give, if any can be worked on now.</summary>
    public Batch<T>? Peek(long progress) =>
        stalledAt is long then ? (then == progress ? null : newest)
        : waiting > 0 && running < MaxBatchesAtOnce && queue!.Reader.TryPeek(out Batch<T>? head) ? head
        : null;

    public Batch<T> Take()
    {
        if (stalledAt is not null)
        {
            stalledAt = null;
            return newest!;
        }

        waiting--;
        return queue!.Reader.TryRead(out Batch<T>? batch) ? Begin(batch) : throw new UnreachableException();
    }

    public Batch<T> Begin(Batch<T> batch)
    {
        batch.Done = false;
        batch.Next = null;
        batch.Resume = default;
        newest?.Next = batch;
        oldest ??= batch;
        newest = batch;
        running++;
        return batch;
    }

    public void Stall(long progress) => stalledAt = progress;

    public void Finish(Batch<T> batch)
    {
        batch.Done = true;
        running--;
        done++;
    }

    /// <summary>Gives up the batch that <see cref="Finished"/> names.</summary>
    public void Release()
    {
        Batch<T> batch = oldest!;
        oldest = batch.Next;
        newest = oldest is null ? null : newest;
        done--;
        Held = queue is null ? 0 : Held - batch.Count;
    }

    public void NoteTime(long ticks, int items)
    {
        if (MayBlock)
        {
            SecondsPerItem += ((double)ticks / Stopwatch.Frequency / items - SecondsPerItem) / 8;
        }
    }

    /// <summary>
    /// The callbacks run on another thread, since they may run users' code and the engine's lock is held.
    /// </summary>
    public void NotifyDrained()
    {
        foreach (Action drained in steps.Select(step => step.Drained).OfType<Action>())
        {
            _ = Task.Run(drained);
        }
    }

    /// <summary>
    /// Takes each item through all the steps before the next, which keeps its samples in the nearest cache. False if a
    /// step said "not yet".
    /// </summary>
    public bool Run(Batch<T> batch)
    {
        (int item, int step, long since) = batch.Resume;
        int weight = batch.TimingWeight;
        since = weight > 0 && since == 0 ? Stopwatch.GetTimestamp() : since;
        for (; item < batch.Count; item++, step = 0)
        {
            for (T current = batch.Items[item]!; step < steps.Length; step++)
            {
                if (!steps[step].TryProcess(current))
                {
                    batch.Resume = (item, step, since);
                    return false;
                }

                if (weight > 0)
                {
                    long now = Stopwatch.GetTimestamp();
                    Interlocked.Add(ref busyTicks[step], weight * (now - since));
                    since = now;
                }
            }
        }

        return true;
    }
}
