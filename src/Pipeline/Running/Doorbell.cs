namespace GhcLink.Pipeline;

/// <summary>
/// Lets a link's threads wait for its channels without allocating, as an awaited channel would: they try, spin a
/// little, and then sleep until some channel moves.
/// </summary>
/// <param name="spins">Tries before sleeping.</param>
internal sealed class Doorbell(int spins)
{
    private const int TriesPerYield = 32,
        PauseBetweenTries = 8;

    private readonly object gate = new();
    private int sleepers;
    private volatile bool broken;

    /// <summary>
    /// Call after every write to or read from a channel. Its lock orders this read after a sleeper's last try.
    /// </summary>
    public void Ring()
    {
        if (Volatile.Read(ref sleepers) > 0)
        {
            lock (gate)
            {
                Monitor.PulseAll(gate);
            }
        }
    }

    /// <summary>Makes every wait, now and later, throw <see cref="OperationCanceledException"/>.</summary>
    public void Break()
    {
        lock (gate)
        {
            broken = true;
            Monitor.PulseAll(gate);
        }
    }

    public void WaitUntil<TState>(TState state, Func<TState, bool> attempt)
    {
        for (int tries = 1; !broken && tries <= spins; tries++)
        {
            if (attempt(state))
            {
                return;
            }

            // The usual wait is under a microsecond. A long one suggests that the other thread needs this core.
            if (tries % TriesPerYield == 0)
            {
                Thread.Yield();
            }

            Thread.SpinWait(PauseBetweenTries);
        }

        lock (gate)
        {
            Interlocked.Increment(ref sleepers);
            try
            {
                while (broken ? throw new OperationCanceledException() : !attempt(state))
                {
                    Monitor.Wait(gate);
                }
            }
            finally
            {
                Interlocked.Decrement(ref sleepers);
            }
        }
    }
}
