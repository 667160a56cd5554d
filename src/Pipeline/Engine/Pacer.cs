namespace GhcLink.Pipeline;

/// <summary>
/// Releases an engine's items on time. Item k is due k + 1 item lengths after the start, when a radio would have all
/// its samples. Each deadline is counted from the start, so oversleeping never adds up.
/// </summary>
internal sealed class Pacer(TimeProvider clock, double? itemSeconds, TimeSpan? duration) : IDisposable
{
    /// <summary>
    /// An item is late if it is released this long after it was due: past the jitter of an ordinary scheduler.
    /// </summary>
    public const double LateSeconds = 0.02;

    private readonly Lock gate = new();
    private readonly double secondsPerTick = 1.0 / clock.TimestampFrequency;
    private readonly double limit = duration?.TotalSeconds ?? double.PositiveInfinity;
    private ITimer? timer;
    private long? origin;
    private long? frozenAt;
    private double released;
    private long lateItems;
    private volatile bool forgiveDelay;
    private volatile bool paused;
    private volatile bool stopped;

    /// <summary>Called when <see cref="Due"/> should be asked again: on a pause, a resume or a stop.</summary>
    public Action? Changed { get; set; }

    public long LateItems => Volatile.Read(ref lateItems);

    public bool Paused
    {
        get => paused;
        set
        {
            paused = value;
            Changed?.Invoke();
        }
    }

    public bool Stopped => stopped;

    /// <summary>The time that it has run, pauses aside.</summary>
    public double Seconds
    {
        get
        {
            lock (gate)
            {
                return ((frozenAt ?? clock.GetTimestamp()) - origin) * secondsPerTick ?? 0;
            }
        }
    }

    public void Stop()
    {
        stopped = true;
        Changed?.Invoke();
    }

    /// <summary>
    /// The first item compiles every step as it goes. The schedule runs from its end, or those behind it would be
    /// late.
    /// </summary>
    public void FirstItemIsOut() => forgiveDelay = true;

    /// <summary>Stops <see cref="Seconds"/> from growing.</summary>
    public void Freeze()
    {
        lock (gate)
        {
            frozenAt ??= clock.GetTimestamp();
        }
    }

    /// <summary>
    /// How many items are due, up to <paramref name="most"/>; or how long to wait; or that time is up.
    /// </summary>
    public Supply Due(int most, out long now)
    {
        now = clock.GetTimestamp();
        if (paused)
        {
            Freeze();
            return Supply.NotUntilWoken;
        }

        double elapsed = (now - Origin(now)) * secondsPerTick;
        if (itemSeconds is not double period)
        {
            return elapsed < limit ? new Supply(most) : Supply.End;
        }

        // A run that keeps up has the same items every time; one that cannot still admits none after its time.
        double left = Math.Ceiling(limit / period * (1 - 1e-12)) - released;
        if (left <= 0 || elapsed > limit + period + LateSeconds)
        {
            return Supply.End;
        }

        double due = Math.Floor(elapsed / period - released);
        return due >= 1
            ? new Supply((int)Math.Min(Math.Min(due, left), most))
            : Rest(TimeSpan.FromMilliseconds(Math.Max(1, Math.Ceiling(((released + 1) * period - elapsed) * 1000))));
    }

    /// <summary>Notes that so many items have gone, or a part of one, and returns how many were late.</summary>
    public double Release(double items, long now)
    {
        if (itemSeconds is not double period)
        {
            return 0;
        }

        double elapsed = (now - origin!.Value) * secondsPerTick;
        double late = Math.Clamp(Math.Floor((elapsed - LateSeconds) / period - released), 0, items);
        Volatile.Write(ref lateItems, lateItems + (long)late);
        released += items;
        return late;
    }

    public void Dispose() => timer?.Dispose();

    /// <summary>The timestamp of time 0, moved on by any pause and by the first item's delay.</summary>
    private long Origin(long now)
    {
        if (origin is null || frozenAt is not null || (forgiveDelay && itemSeconds is not null))
        {
            lock (gate)
            {
                origin = origin + now - (frozenAt ?? now) ?? now;
                frozenAt = null;
                if (forgiveDelay && itemSeconds is double length)
                {
                    origin = Math.Max(origin.Value, now - (long)((released + 1) * length / secondsPerTick));
                    forgiveDelay = false;
                }
            }
        }

        return origin.Value;
    }

    /// <summary>
    /// The system's timers fire through the thread pool, whose spinning would cost more than the items do, so on that
    /// clock the engine's own thread sleeps.
    /// </summary>
    private Supply Rest(TimeSpan wait)
    {
        if (clock == TimeProvider.System)
        {
            return new Supply(0, wait);
        }

        timer ??= clock.CreateTimer(_ => Changed?.Invoke(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        timer.Change(wait, Timeout.InfiniteTimeSpan);
        return Supply.NotUntilWoken;
    }
}
