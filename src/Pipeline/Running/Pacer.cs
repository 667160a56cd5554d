namespace GhcLink.Pipeline;

/// <summary>
/// Releases frames on time. Frame k is due k + 1 frame lengths after the start, when a radio would have all its
/// samples. Each deadline is counted from the start, so oversleeping never adds up.
/// </summary>
internal sealed class Pacer(TimeProvider clock, double? frameSeconds, TimeSpan? duration) : IDisposable
{
    /// <summary>
    /// A frame is late if it is released this long after it was due: past the jitter of an ordinary scheduler.
    /// </summary>
    public const double LateSeconds = 0.02;

    private readonly ManualResetEventSlim alarm = new(false, spinCount: 0);
    private readonly Lock gate = new();
    private readonly double secondsPerTick = 1.0 / clock.TimestampFrequency;
    private readonly double limit = duration?.TotalSeconds ?? double.PositiveInfinity;
    private ITimer? timer;
    private long? origin;
    private long? frozenAt;
    private double elapsed;
    private long released;
    private long lateFrames;
    private volatile bool forgiveDelay;
    private volatile bool paused;
    private volatile bool stopped;

    public long LateFrames => Volatile.Read(ref lateFrames);

    public bool Paused
    {
        get => paused;
        set
        {
            paused = value;
            alarm.Set();
        }
    }

    public bool Stopped => stopped;

    /// <summary>The time that the link has run, pauses aside.</summary>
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
        alarm.Set();
    }

    /// <summary>
    /// The first frame compiles every stage as it goes. The schedule runs from its end, or those behind it would be
    /// late.
    /// </summary>
    public void FirstFrameIsOut() => forgiveDelay = true;

    /// <summary>Stops <see cref="Seconds"/> from growing.</summary>
    public void Freeze()
    {
        lock (gate)
        {
            frozenAt ??= clock.GetTimestamp();
        }
    }

    /// <summary>Waits until a frame is due, and says how many are. 0 if the run is stopped or its time is up.</summary>
    public long WaitForFrames(out long now)
    {
        for (now = 0; !stopped;)
        {
            if (paused)
            {
                Freeze();
                Sleep(null);
                continue;
            }

            now = clock.GetTimestamp();
            if (origin is null || frozenAt is not null)
            {
                lock (gate)
                {
                    (origin, frozenAt) = (origin + now - frozenAt ?? now, null);
                }
            }

            if (forgiveDelay && frameSeconds is double length)
            {
                lock (gate)
                {
                    (origin, forgiveDelay) = (
                        Math.Max(origin.Value, now - (long)((released + 1) * length / secondsPerTick)),
                        false
                    );
                }
            }

            elapsed = (now - origin.Value) * secondsPerTick;
            if (frameSeconds is not double period)
            {
                return elapsed < limit ? long.MaxValue : 0;
            }

            // A link that keeps up runs the same frames every time; one that cannot still ends on time.
            double left = Math.Ceiling(limit / period * (1 - 1e-12)) - released;
            if (left <= 0 || elapsed > limit + period + LateSeconds)
            {
                return 0;
            }

            double due = Math.Floor(elapsed / period) - released;
            if (due >= 1)
            {
                return (long)Math.Min(due, left);
            }

            Sleep(TimeSpan.FromMilliseconds(Math.Max(1, Math.Ceiling(((released + 1) * period - elapsed) * 1000))));
        }

        return 0;
    }

    /// <summary>Notes that so many of the frames due have gone.</summary>
    public void Release(int frames)
    {
        if (frameSeconds is double period)
        {
            double late = Math.Clamp(Math.Floor((elapsed - LateSeconds) / period) - released, 0, frames);
            Volatile.Write(ref lateFrames, lateFrames + (long)late);
            released += frames;
        }
    }

    public void Dispose() => timer?.Dispose();

    /// <summary>Returns after the wait, or sooner on a pause, resume or stop.</summary>
    private void Sleep(TimeSpan? wait)
    {
        // The system's timers fire through the thread pool, whose spinning would cost more than the frames do.
        if (wait is TimeSpan delay && clock != TimeProvider.System)
        {
            timer ??= clock.CreateTimer(_ => alarm.Set(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
            timer.Change(delay, Timeout.InfiniteTimeSpan);
            wait = null;
        }

        alarm.Wait(wait ?? Timeout.InfiniteTimeSpan);
        alarm.Reset();
    }
}
