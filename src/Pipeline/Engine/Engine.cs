using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace GhcLink.Pipeline;

/// <summary>
/// Runs steps joined by bounded channels, on items of any kind. A thread puts the batch that it has finished into the
/// next station's channel, and reads that channel itself if the station is free, so the batch stays in one core's
/// cache. If the station is not free, the thread takes other work. Only so many threads compute at once: each takes
/// a running slot, and gives it to another thread while it is blocked in a slow step.
/// </summary>
internal sealed class Engine<T>
    where T : class
{
    /// <summary>
    /// After a failure, how long to wait for threads that are stuck in a step, such as on a full pipe.
    /// </summary>
    private static readonly TimeSpan FailureTimeout = TimeSpan.FromMilliseconds(250);

    /// <summary>How often to look for a step that was quick and is now holding its thread.</summary>
    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(10);

    private readonly Lock gate = new();
    private readonly IFeed<T> feed;
    private readonly EnginePlan plan;
    private readonly StationScheduler<T> scheduler;
    private readonly WorkerPool<T> pool;
    private readonly ThreadGovernor? governor;
    private readonly bool mayReplaceWorkers;
    private readonly long spinTicks;
    private readonly TaskCompletionSource allExited = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<Exception> failure = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Action? prepare;
    private bool running;
    private int exited;

    /// <summary>Changes whenever a spinning thread should look again.</summary>
    private volatile int version;

    public Engine(IFeed<T> feed, IReadOnlyList<Step<T>> steps, EnginePlan plan)
    {
        this.feed = feed;
        this.plan = plan;
        scheduler = new StationScheduler<T>(steps, plan);
        int maxThreads = plan.MaxThreads ?? plan.RunningSlots + scheduler.MostBlockedThreads;
        pool = new WorkerPool<T>(maxThreads, WorkerLoop);
        spinTicks = (long)(plan.SpinTime.TotalSeconds * Stopwatch.Frequency);
        governor = plan.Governed ? new ThreadGovernor() : null;
        mayReplaceWorkers = maxThreads > 1 && scheduler.MostBlockedThreads > 0;
    }

    private int RunningSlots => governor?.RunningSlots ?? plan.RunningSlots;

    public StageLoad[] Loads()
    {
        lock (gate)
        {
            return scheduler.Loads();
        }
    }

    /// <summary>Makes the engine retry the feed and any step that said "not yet". Any thread may call it.</summary>
    public void Wake()
    {
        lock (gate)
        {
            scheduler.NoteWake();
            version++;
            WakeWorkerIfNeeded();
        }
    }

    /// <summary>Ends the run with an error, unless it has one already.</summary>
    public void Fail(Exception error)
    {
        failure.TrySetResult(error);
        lock (gate)
        {
            running = false;
            pool.WakeAll();
        }
    }

    /// <summary>Runs until the feed has ended and the last item has drained, or until something throws.</summary>
    /// <param name="first">Called on the first thread, before any item.</param>
    /// <param name="interrupt">Called after a failure, to make waiting steps give up.</param>
    public async Task RunAsync(Action first, Action interrupt)
    {
        lock (gate)
        {
            prepare = first;
            pool.WakeOne();
        }

        using Timer? check = mayReplaceWorkers
            ? new(_ => ReplaceBlockedWorkers(), null, CheckInterval, CheckInterval)
            : null;
        await Task.WhenAny(allExited.Task, failure.Task).ConfigureAwait(false);
        if (failure.Task.IsCompleted)
        {
            interrupt();
            await Task.WhenAny(allExited.Task, Task.Delay(FailureTimeout)).ConfigureAwait(false);
            ExceptionDispatchInfo.Throw(await failure.Task.ConfigureAwait(false));
        }
    }

    private void WorkerLoop(Worker<T> worker)
    {
        try
        {
            if (Interlocked.Exchange(ref prepare, null) is Action first)
            {
                first();
                lock (gate)
                {
                    running = true;
                }
            }

            while (WaitForJob(worker))
            {
                RunJob(ref worker.Job, worker.Batch!);
            }
        }
        catch (Exception error)
        {
            failure.TrySetResult(error);
        }

        lock (gate)
        {
            running = false;
            version++;
            pool.WakeAll();
            if (++exited == pool.Started)
            {
                allExited.SetResult();
            }
        }
    }

    private void RunJob(ref Job<T> job, Batch<T> batch)
    {
        if (job.Wanted > 0)
        {
            job.Supply = feed.Fill(batch.Items, job.Wanted, job.RunningSlots, batch.TimingWeight > 0);
            batch.Count = job.Supply.Count;
        }

        long start = batch.TimingWeight > 0 && job.Station.MayBlock ? Stopwatch.GetTimestamp() : 0;
        job.Finished = job.Station.Run(batch);
        job.Ticks = start == 0 ? 0 : Math.Max(1, Stopwatch.GetTimestamp() - start);
    }

    /// <summary>Completes the worker's last job, and waits for its next. False when the run is over.</summary>
    private bool WaitForJob(Worker<T> worker)
    {
        for (long spinEnds = 0; ;)
        {
            int seen;
            TimeSpan? sleep;
            lock (gate)
            {
                CompleteJob(worker);
                if (!running || scheduler.IsOver)
                {
                    return false;
                }

                // A working thread will soon free its station, so spinning is cheaper than starting an uncached batch.
                bool surplus = pool.Active > RunningSlots;
                bool spin =
                    plan.Busy
                    && !surplus
                    && pool.Working > 0
                    && (spinEnds == 0 || Stopwatch.GetTimestamp() < spinEnds);
                bool ownsBatch = worker.Batch is not null;
                bool mayFeed = !surplus && !(spin && ownsBatch);
                if ((ownsBatch || !surplus) && scheduler.TryAssign(worker, mayFeed, RunningSlots))
                {
                    pool.Set(worker, worker.Job.Station.IsSlow ? WorkerState.Blocked : WorkerState.Working);
                    WakeWorkerIfNeeded();
                    return true;
                }

                seen = version;
                sleep = spin ? null : MarkAsleep(worker);
            }

            if (sleep is TimeSpan longest)
            {
                worker.WakeSignal.Wait(longest);
                spinEnds = 0;
            }
            else
            {
                spinEnds = spinEnds == 0 ? Stopwatch.GetTimestamp() + spinTicks : spinEnds;
                Spin(seen, spinEnds);
            }
        }
    }

    private void CompleteJob(Worker<T> worker)
    {
        if (worker.State is WorkerState.Working or WorkerState.Blocked)
        {
            bool observed = worker.Job.Wanted > 0 && worker.Batch!.TimingWeight > 0;
            scheduler.CompleteJob(worker);
            version++;
            if (observed)
            {
                governor?.Observe(scheduler.Admitted);
            }
        }

        pool.Set(worker, WorkerState.Searching);
    }

    /// <summary>Returns how long to sleep: until the feed is due if a running slot is free, else until woken.</summary>
    private TimeSpan MarkAsleep(Worker<T> worker)
    {
        worker.Own(null);
        pool.Set(worker, WorkerState.Asleep);
        TimeSpan? due = pool.Active < RunningSlots ? scheduler.FeedDueIn : null;
        worker.HasTimeout = due is not null;
        return due is TimeSpan wait
            ? TimeSpan.FromMilliseconds(Math.Min(Math.Ceiling(wait.TotalMilliseconds), int.MaxValue))
            : Timeout.InfiniteTimeSpan;
    }

    private void Spin(int seen, long until)
    {
        for (int tries = 1; version == seen && Stopwatch.GetTimestamp() < until; tries++)
        {
            // The usual wait is about a microsecond. A long one suggests that the other thread needs this core.
            if (tries % 32 == 0)
            {
                Thread.Yield();
            }

            Thread.SpinWait(4);
        }
    }

    private void WakeWorkerIfNeeded()
    {
        if (
            running
            && pool.Active < RunningSlots
            && pool.CanWake
            && (scheduler.HasWork() || (scheduler.FeedDueIn is not null && !pool.HasTimeout))
        )
        {
            pool.WakeOne();
        }
    }

    private void ReplaceBlockedWorkers()
    {
        lock (gate)
        {
            pool.MarkBlocked();
            WakeWorkerIfNeeded();
        }
    }
}
