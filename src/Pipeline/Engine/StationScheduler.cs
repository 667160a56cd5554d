using System.Diagnostics;

namespace GhcLink.Pipeline;

/// <summary>
/// The stations in their order: which work can be done now, and where a finished batch goes. It is used only under the
/// engine's lock.
/// </summary>
internal sealed class StationScheduler<T>
    where T : class
{
    /// <summary>
    /// A busy engine times one batch in this many, after its first ones. It is prime so that work which recurs every
    /// few batches is sampled fairly.
    /// </summary>
    private const int TimingInterval = 31,
        BatchesAlwaysTimed = 256;

    /// <summary>Batches shrink so as to spend no longer than this in a step that may block.</summary>
    private const double BatchSeconds = 100e-6;

    private readonly EnginePlan plan;
    private readonly Station<T>[] stations;
    private readonly Station<T>[] blocking;
    private readonly Stack<Batch<T>> idle = new();

    /// <summary>Counts what may let a stalled step go on: batches finished anywhere, and wakes.</summary>
    private long progress;
    private long wakes;
    private long batches;
    private int underWay;
    private int drained;
    private bool feedEnded;

    /// <summary>If the feed had nothing: the count of wakes when it was asked, and the time to ask again.</summary>
    private (long Wakes, long Until)? feedRetry;

    public StationScheduler(IReadOnlyList<Step<T>> steps, EnginePlan plan)
    {
        int[] starts = [.. Enumerable.Range(0, steps.Count).Where(i => i == 0 || !steps[i].Fused), steps.Count];
        stations =
        [
            .. starts.Zip(starts.Skip(1), (from, to) =>
                new Station<T>([.. steps.Take(from..to)], plan, isFirst: from == 0)
            ),
        ];
        this.plan = plan;
        blocking = Array.FindAll(stations, station => station.MayBlock);
    }

    /// <summary>How many threads can be blocked at once, over all stations.</summary>
    public int MostBlockedThreads => blocking.Sum(station => station.MaxBatchesAtOnce);

    /// <summary>Items that the feed has given.</summary>
    public long Admitted { get; private set; }

    /// <summary>Whether the feed has ended and its last item has left.</summary>
    public bool IsOver => drained == stations.Length;

    /// <summary>How long until the feed wants to be asked again; null unless it is waiting for a time.</summary>
    public TimeSpan? FeedDueIn =>
        feedRetry is { Until: < long.MaxValue and long until }
            ? Stopwatch.GetElapsedTime(Math.Min(Stopwatch.GetTimestamp(), until), until)
            : null;

    private bool CanFeed =>
        !feedEnded
        && stations[0].IsEmpty
        && underWay < plan.MaxItems
        && (feedRetry is not { } retry || retry.Wakes != wakes || Stopwatch.GetTimestamp() >= retry.Until);

    /// <summary>This avoids LINQ, since its generic code over a struct would be JIT-compiled in every run.</summary>
    public StageLoad[] Loads()
    {
        List<StageLoad> loads = [];
        foreach (Station<T> station in stations)
        {
            station.AddLoads(loads);
        }

        return [.. loads];
    }

    public void NoteWake()
    {
        wakes++;
        progress++;
    }

    /// <summary>Whether a worker with no batch of its own would find something to do.</summary>
    public bool HasWork() => FindWork(null) is not null || CanFeed;

    /// <summary>Gives the worker the job nearest the end, so that batches leave before new ones enter.</summary>
    public bool TryAssign(Worker<T> worker, bool mayFeed, int runningSlots)
    {
        if (FindWork(worker) is Station<T> station)
        {
            worker.Own(station.Take());
            worker.Job = new Job<T>(station, progress, wakes);
            return true;
        }

        if (!mayFeed || !CanFeed)
        {
            return false;
        }

        double slowest = 0;
        foreach (Station<T> each in blocking)
        {
            slowest = Math.Max(slowest, each.SecondsPerItem);
        }

        int size = (int)Math.Clamp(BatchSeconds / slowest, 1, plan.BatchItems);
        Batch<T> batch = worker.Spare ?? (idle.TryPop(out Batch<T>? used) ? used : new Batch<T>(plan.BatchItems));
        batch.Count = 0;
        worker.Spare = null;
        feedRetry = null;
        batch.TimingWeight =
            !plan.Busy || batches < BatchesAlwaysTimed || size < plan.BatchItems || slowest > BatchSeconds / 2 ? 1
            : batches % TimingInterval == 0 ? TimingInterval
            : 0;
        worker.Own(stations[0].Begin(batch));
        worker.Job = new Job<T>(stations[0], progress, wakes)
        {
            Wanted = Math.Min(Math.Min(size, plan.MaxItems - underWay), Math.Max(1, plan.QueueDepth / runningSlots)),
            RunningSlots = runningSlots,
        };
        return true;
    }

    /// <summary>Takes back a worker's batch after its job, and passes on the batches that then have room.</summary>
    public void CompleteJob(Worker<T> worker)
    {
        Job<T> job = worker.Job;
        Batch<T> batch = worker.Batch!;
        if (job.Wanted > 0)
        {
            NoteSupply(job);
        }

        if (batch.Count == 0)
        {
            job.Station.Finish(batch);
            job.Station.Release();
            Retire(batch);
        }
        else if (job.Finished)
        {
            job.Station.Finish(batch);
            progress++;
            PassOn();
        }
        else
        {
            job.Station.Stall(job.Progress);
        }

        if (job.Ticks > 0 && batch.Count > 0)
        {
            job.Station.NoteTime(job.Ticks, batch.Count);
        }

        while (feedEnded && !IsOver && stations[drained].IsEmpty)
        {
            stations[drained++].NotifyDrained();
        }
    }

    private Station<T>? FindWork(Worker<T>? worker)
    {
        for (int i = stations.Length - 1; i >= 0; i--)
        {
            if (stations[i].Peek(progress) is Batch<T> batch && (batch.Owner is null || batch.Owner == worker))
            {
                return stations[i];
            }
        }

        return null;
    }

    private void NoteSupply(in Job<T> job)
    {
        (int count, TimeSpan? retryAfter) = job.Supply;
        underWay += count;
        Admitted += count;
        batches += Math.Min(count, 1);
        feedEnded = count == 0 && retryAfter is null;
        if (retryAfter is TimeSpan wait)
        {
            long ticks = (long)(wait.TotalSeconds * Stopwatch.Frequency);
            long until = wait == Timeout.InfiniteTimeSpan ? long.MaxValue : Stopwatch.GetTimestamp() + ticks;
            feedRetry = (job.Wakes, until);
        }
    }

    /// <summary>From the end backwards, so that room made in one station is used at once by the one before.</summary>
    private void PassOn()
    {
        for (int i = stations.Length - 1; i >= 0; i--)
        {
            Station<T>? next = i + 1 < stations.Length ? stations[i + 1] : null;
            while (
                stations[i].Finished is Batch<T> batch && (next is null || next.Held + batch.Count <= plan.QueueDepth)
            )
            {
                stations[i].Release();
                if (next is null)
                {
                    Retire(batch);
                }
                else
                {
                    next.Put(batch);
                }
            }
        }
    }

    /// <summary>A worker keeps the batch that is in its cache, to fill next.</summary>
    private void Retire(Batch<T> batch)
    {
        underWay -= batch.Count;
        Worker<T>? owner = batch.Owner;
        owner?.Own(null);
        if ((owner is null ? batch : owner.Spare) is Batch<T> unwanted)
        {
            idle.Push(unwanted);
        }

        owner?.Spare = batch;
    }
}
