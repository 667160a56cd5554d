using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace GhcLink.Pipeline;

/// <summary>
/// Runs steps joined by bounded channels, on items of any kind. A thread puts the batch that it has finished into the
/// next station's channel, and reads that channel itself if the station is free, so the batch stays in one core's
/// cache. If the station is not free, the thread takes other work. A thread that a slow step holds gives its lane to
/// another.
/// </summary>
internal sealed class Engine<T>
    where T : class
{
    /// <summary>
    /// After a failure, how long to wait for threads that are stuck in a step, such as on a full pipe.
    /// </summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(250);

    /// <summary>How often to look for a step that was quick and is now holding its thread.</summary>
    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(10);

    private readonly Lock gate = new();
    private readonly IFeed<T> feed;
    private readonly EnginePlan plan;
    private readonly Line<T> line;
    private readonly Crew<T> crew;
    private readonly ThreadGovernor? governor;
    private readonly bool mayHandOver;
    private readonly long patience;
    private readonly TaskCompletionSource allLeft = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<Exception> failure = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Action? prepare;
    private bool open;
    private int left;

    /// <summary>Changes whenever a spinning thread should look again.</summary>
    private volatile int moves;

    public Engine(IFeed<T> feed, IReadOnlyList<Step<T>> steps, EnginePlan plan)
    {
        (this.feed, this.plan, line) = (feed, plan, new Line<T>(steps, plan));
        int maxThreads = plan.MaxThreads ?? plan.Lanes + line.MostHeld;
        crew = new Crew<T>(maxThreads, Serve);
        patience = (long)(plan.Patience.TotalSeconds * Stopwatch.Frequency);
        governor = plan.Governed ? new ThreadGovernor() : null;
        mayHandOver = maxThreads > 1 && line.MostHeld > 0;
    }

    private int Lanes => governor?.Lanes ?? plan.Lanes;

    public StageLoad[] Loads()
    {
        lock (gate)
        {
            return line.Loads();
        }
    }

    /// <summary>Has the feed, and any step that said "not yet", asked again. Any thread may call it.</summary>
    public void Wake()
    {
        lock (gate)
        {
            line.NoteWake();
            moves++;
            CallIfNeeded();
        }
    }

    /// <summary>Ends the run with an error, unless it has one already.</summary>
    public void Fail(Exception error)
    {
        failure.TrySetResult(error);
        lock (gate)
        {
            open = false;
            crew.WakeAll();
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
            crew.Call();
        }

        using Timer? check = mayHandOver ? new(_ => HandOver(), null, CheckInterval, CheckInterval) : null;
        await Task.WhenAny(allLeft.Task, failure.Task).ConfigureAwait(false);
        if (failure.Task.IsCompleted)
        {
            interrupt();
            await Task.WhenAny(allLeft.Task, Task.Delay(Grace)).ConfigureAwait(false);
            ExceptionDispatchInfo.Throw(await failure.Task.ConfigureAwait(false));
        }
    }

    private void Serve(Worker<T> me)
    {
        try
        {
            if (Interlocked.Exchange(ref prepare, null) is Action first)
            {
                first();
                lock (gate)
                {
                    open = true;
                }
            }

            while (WaitForJob(me))
            {
                Do(ref me.Job, me.Batch!);
            }
        }
        catch (Exception error)
        {
            failure.TrySetResult(error);
        }

        lock (gate)
        {
            (open, moves) = (false, moves + 1);
            crew.WakeAll();
            if (++left == crew.Started)
            {
                allLeft.SetResult();
            }
        }
    }

    private void Do(ref Job<T> job, Batch<T> batch)
    {
        if (job.Wanted > 0)
        {
            job.Supply = feed.Fill(batch.Slots, job.Wanted, job.Lanes, batch.TimingWeight > 0);
            batch.Count = job.Supply.Count;
        }

        long start = batch.TimingWeight > 0 && job.Station.MayBlock ? Stopwatch.GetTimestamp() : 0;
        job.Finished = job.Station.Run(batch);
        job.Ticks = start == 0 ? 0 : Math.Max(1, Stopwatch.GetTimestamp() - start);
    }

    /// <summary>Hands in the last job, and waits for the next. False when the run is over.</summary>
    private bool WaitForJob(Worker<T> me)
    {
        for (long patienceEnds = 0; ;)
        {
            int seen;
            TimeSpan? sleep;
            lock (gate)
            {
                Return(me);
                if (!open || line.IsOver)
                {
                    return false;
                }

                // While another thread is at work, this one's turn is near: better to spin than to start a cold batch.
                bool surplus = crew.Active > Lanes;
                bool patient =
                    plan.Busy
                    && !surplus
                    && crew.Working > 0
                    && (patienceEnds == 0 || Stopwatch.GetTimestamp() < patienceEnds);
                bool carrying = me.Batch is not null;
                if ((carrying || !surplus) && line.TryAssign(me, mayFeed: !surplus && !(patient && carrying), Lanes))
                {
                    crew.Set(me, me.Job.Station.IsSlow ? WorkerState.Held : WorkerState.Working);
                    CallIfNeeded();
                    return true;
                }

                (seen, sleep) = (moves, patient ? null : LieDown(me));
            }

            if (sleep is TimeSpan longest)
            {
                me.Bell.Wait(longest);
                patienceEnds = 0;
            }
            else
            {
                patienceEnds = patienceEnds == 0 ? Stopwatch.GetTimestamp() + patience : patienceEnds;
                Spin(seen, patienceEnds);
            }
        }
    }

    private void Return(Worker<T> me)
    {
        if (me.State is WorkerState.Working or WorkerState.Held)
        {
            bool observed = me.Job.Wanted > 0 && me.Batch!.TimingWeight > 0;
            line.HandIn(me);
            moves++;
            if (observed)
            {
                governor?.Observe(line.Admitted);
            }
        }

        crew.Set(me, WorkerState.Looking);
    }

    /// <summary>Returns how long to sleep. With a lane free, a sleeper must wake when the feed is due.</summary>
    private TimeSpan LieDown(Worker<T> me)
    {
        me.Carry(null);
        crew.Set(me, WorkerState.Asleep);
        TimeSpan? due = crew.Active < Lanes ? line.FeedDueIn : null;
        me.HasAlarm = due is not null;
        return due is TimeSpan wait
            ? TimeSpan.FromMilliseconds(Math.Min(Math.Ceiling(wait.TotalMilliseconds), int.MaxValue))
            : Timeout.InfiniteTimeSpan;
    }

    private void Spin(int seen, long until)
    {
        for (int tries = 1; moves == seen && Stopwatch.GetTimestamp() < until; tries++)
        {
            // The usual wait is about a microsecond. A long one suggests that the other thread needs this core.
            if (tries % 32 == 0)
            {
                Thread.Yield();
            }

            Thread.SpinWait(4);
        }
    }

    private void CallIfNeeded()
    {
        if (
            open
            && crew.Active < Lanes
            && crew.CanCall
            && (line.HasWork() || (line.FeedDueIn is not null && !crew.HasAlarm))
        )
        {
            crew.Call();
        }
    }

    private void HandOver()
    {
        lock (gate)
        {
            crew.FindHeld();
            CallIfNeeded();
        }
    }
}
