namespace GhcLink.Pipeline;

/// <summary>
/// An engine's threads. They are started only when needed, and it is used only under the engine's lock.
/// </summary>
internal sealed class Crew<T>(int maxThreads, Action<Worker<T>> serve)
    where T : class
{
    private readonly List<Worker<T>> workers = [];
    private readonly List<Worker<T>> sleepers = [];

    /// <summary>Workers that take up a lane: those that are looking or working.</summary>
    public int Active { get; private set; }

    public int Working { get; private set; }

    public int Started => workers.Count;

    public bool HasAlarm => sleepers.Exists(sleeper => sleeper.HasAlarm);

    public bool CanCall => sleepers.Count > 0 || workers.Count < maxThreads;

    public void Set(Worker<T> worker, WorkerState state)
    {
        Count(worker.State, -1);
        Count(state, +1);
        if (worker.State == WorkerState.Asleep)
        {
            sleepers.Remove(worker);
        }

        (worker.State, worker.SeenWorking) = (state, false);
        if (state == WorkerState.Asleep)
        {
            worker.Bell.Reset();
            sleepers.Add(worker);
        }
    }

    /// <summary>Wakes the worker that slept last, whose cache is the warmest, or else starts one.</summary>
    public void Call()
    {
        if (sleepers is [.., Worker<T> sleeper])
        {
            Set(sleeper, WorkerState.Looking);
            sleeper.Bell.Set();
        }
        else if (workers.Count < maxThreads)
        {
            var worker = new Worker<T>();
            new Thread(() => serve(worker)) { IsBackground = true, Name = "GhcLink" }.Start();
            workers.Add(worker);
            Active++;
        }
    }

    public void WakeAll()
    {
        while (sleepers.Count > 0)
        {
            Call();
        }
    }

    /// <summary>
    /// Frees the lane of each worker that has been in one job, in a step that may block, since the last call.
    /// </summary>
    public void FindHeld()
    {
        foreach (Worker<T> worker in workers)
        {
            if (worker is { State: WorkerState.Working, SeenWorking: true, Job.Station.MayBlock: true })
            {
                worker.Job.Station.AssumeSlow();
                Set(worker, WorkerState.Held);
            }

            worker.SeenWorking = true;
        }
    }

    private void Count(WorkerState state, int change)
    {
        Active += state is WorkerState.Looking or WorkerState.Working ? change : 0;
        Working += state is WorkerState.Working ? change : 0;
    }
}
