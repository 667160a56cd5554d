using System.Runtime.ExceptionServices;

namespace GhcLink.Analysis;

/// <summary>
/// Shares a sweep's slices among threads. A thread keeps to its own point, and helps with others' once none is left to
/// start.
/// </summary>
internal sealed class SweepScheduler
{
    private readonly LinkSettings[] points;
    private readonly SweepOptions options;
    private readonly int[] order;
    private readonly SweepResult[] results;
    private readonly List<PointRun> open = [];
    private readonly LinkTheory theory;
    private readonly object gate = new();
    private readonly Lock reporting = new();
    private int started;
    private int ended;

    public SweepScheduler(LinkSettings[] points, SweepOptions options, LinkTheory? theory = null)
    {
        options.Check();
        Array.ForEach(points, SettingRules.Check);
        if (options.Stages is not null && points is [LinkSettings first, ..])
        {
            RefuseSharedStages(options.Stages, new Segment(first));
        }

        Threads = SweepMemory.Threads(points, options, MemoryLimit.OfProcess);
        this.points = points;
        this.options = options;
        this.theory = theory ?? new LinkTheory();
        results = new SweepResult[points.Length];

        // Fast and slow points are evenly mixed, so the time taken so far is a fair guide to the time left.
        order = [.. Enumerable.Range(0, points.Length).OrderBy(point => point * Tx.BaseMatrices.GoldenRatio % 1)];
    }

    /// <summary>Those asked for, or as many as fit in memory.</summary>
    public int Threads { get; }

    /// <summary>Whether results get their theory, which for a large codebook takes seconds.</summary>
    public bool WithTheory { get; init; } = true;

    /// <summary>Points ended, and with the parts of open points added.</summary>
    public (int Ended, double Done) Progress
    {
        get
        {
            lock (gate)
            {
                return (ended, ended + open.Sum(point => point.Progress));
            }
        }
    }

    public SweepResult[] Run(Action<SweepResult>? finished, CancellationToken cancellationToken)
    {
        using var abort = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        using CancellationTokenRegistration wake = abort.Token.Register(WakeAll);
        Exception? failure = null;
        void WorkOrAbort()
        {
            try
            {
                Work(finished, abort.Token);
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, error, null);
                abort.Cancel();
            }
        }

        int count = Threads;
        Thread[] threads = [.. Enumerable.Range(0, count).Select(_ => new Thread(WorkOrAbort) { IsBackground = true })];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        return results;
    }

    private static void RefuseSharedStages(Action<StageList> change, Segment segment)
    {
        StageList one = new(segment);
        StageList other = new(segment);
        change(one);
        change(other);
        if (one.UsersWithState.Intersect<object>(other.UsersWithState, ReferenceEqualityComparer.Instance).Any())
        {
            throw new InvalidOperationException(
                "SweepOptions.Stages gave the same stage twice, and threads would share it. Make stages inside the function."
            );
        }
    }

    private void Work(Action<SweepResult>? finished, CancellationToken abort)
    {
        (PointRun? Point, Action<int, CancellationToken> Simulate) mine = default;
        while (Next(mine.Point, abort) is (PointRun point, int slice))
        {
            mine = point == mine.Point ? mine : (point, point.NewWorker());
            mine.Simulate(slice, abort);
            if (CompleteSlice(point) is not null)
            {
                SweepResult result = point.Result(WithTheory && options.Stages is null ? theory : null);
                results[result.Point] = result;
                lock (reporting)
                {
                    finished?.Invoke(result);
                }
            }
        }
    }

    private PointRun Start(int point) =>
        points[point].IsCoded
            ? new CodedRun(point, points[point], options)
            : new UncodedRun(point, points[point], options);

    private (PointRun, int)? Next(PointRun? own, CancellationToken abort)
    {
        lock (gate)
        {
            while (ended < points.Length)
            {
                abort.ThrowIfCancellationRequested();
                if (own?.Take() is int next)
                {
                    return (own, next);
                }

                if (started < points.Length)
                {
                    open.Add(own = Start(order[started++]));
                    continue;
                }

                foreach (PointRun point in open)
                {
                    if (point.Take() is int slice)
                    {
                        return (point, slice);
                    }
                }

                Monitor.Wait(gate);
            }

            return null;
        }
    }

    private StopReason? CompleteSlice(PointRun point)
    {
        lock (gate)
        {
            point.CompleteSlice();
            ended += point.StoppedBy is not null && open.Remove(point) ? 1 : 0;
            Monitor.PulseAll(gate);
            return point.StoppedBy;
        }
    }

    private void WakeAll()
    {
        lock (gate)
        {
            Monitor.PulseAll(gate);
        }
    }
}
