namespace GhcLink.Pipeline;

/// <summary>
/// Lets a link's threads wait for its channels without allocating, as an awaited channel would: they try, spin a little,
/// and then sleep until some channel moves.
/// </summary>
/// <param name="spins">Tries before sleeping. Later ones yield the core, in case the thread waited for needs it.</param>
internal sealed class Doorbell(int spins)
{
    private readonly object gate = new();
    private int sleepers;
    private volatile bool broken;

    /// <summary>Call after every write to or read from a channel. Its lock orders this read after a sleeper's last try.</summary>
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
        for (SpinWait spinner = default; !broken && spinner.Count < spins; spinner.SpinOnce(sleep1Threshold: -1))
        {
            if (attempt(state))
            {
                return;
            }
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
