namespace GhcLink.Pipeline;

/// <summary>
/// An engine's threads. They are started only when needed, and it is used only under the engine's lock.
/// </summary>
internal sealed class WorkerPool<T>(int maxThreads, Action<Worker<T>> workerLoop)
    where T : class
{
    private readonly List<Worker<T>> workers = [];
    private readonly List<Worker<T>> sleepers = [];

    /// <summary>Workers that take up a running slot: those that are searching or working.</summary>
    public int Active { get; private set; }

    public int Working { get; private set; }

    public int Started => workers.Count;

    /// <summary>Whether a sleeping worker will wake by itself when the feed is due.</summary>
    public bool HasTimeout => sleepers.Exists(sleeper => sleeper.HasTimeout);

    public bool CanWake => sleepers.Count > 0 || workers.Count < maxThreads;

    public void Set(Worker<T> worker, WorkerState state)
    {
        Count(worker.State, -1);
        Count(state, +1);
        if (worker.State == WorkerState.Asleep)
        {
            sleepers.Remove(worker);
        }

        worker.State = state;
        worker.SeenWorking = false;
        if (state == WorkerState.Asleep)
        {
            worker.WakeSignal.Reset();
            sleepers.Add(worker);
        }
    }

    /// <summary>Wakes the worker that slept last, whose cache is the warmest, or else starts one.</summary>
    public void WakeOne()
    {
        if (sleepers is [.., Worker<T> sleeper])
        {
            Set(sleeper, WorkerState.Searching);
            sleeper.WakeSignal.Set();
        }
        else if (workers.Count < maxThreads)
        {
            var worker = new Worker<T>();
            new Thread(() => workerLoop(worker)) { IsBackground = true, Name = "GhcLink" }.Start();
            workers.Add(worker);
            Active++;
        }
    }

    public void WakeAll()
    {
        while (sleepers.Count > 0)
        {
            WakeOne();
        }
    }

    /// <summary>
    /// Frees the running slot of each worker that has been in a step that may block ever since the last call.
    /// </summary>
    public void MarkBlocked()
    {
        foreach (Worker<T> worker in workers)
        {
            if (worker is { State: WorkerState.Working, SeenWorking: true, Job.Station.MayBlock: true })
            {
                worker.Job.Station.AssumeSlow();
                Set(worker, WorkerState.Blocked);
            }

            worker.SeenWorking = true;
        }
    }

    private void Count(WorkerState state, int change)
    {
        Active += state is WorkerState.Searching or WorkerState.Working ? change : 0;
        Working += state is WorkerState.Working ? change : 0;
    }
}
