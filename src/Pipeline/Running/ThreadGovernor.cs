using System.Diagnostics;

namespace GhcLink.Pipeline;

/// <summary>
/// Keeps a link's second thread at work only while that is faster. When another program takes one of the cores, two
/// threads that wait on each other do far worse than one. The frames are the same either way.
/// </summary>
internal sealed class ThreadGovernor
{
    /// <summary>The slower way is tried again for one window in this many.</summary>
    private const int WindowsPerTrial = 40;

    /// <summary>What a second core must add to be worth using.</summary>
    private const double LeastGain = 1.02;

    private static readonly TimeSpan Window = TimeSpan.FromMilliseconds(20);

    private readonly object gate = new();
    private (double One, double Two) rates;
    private (long Timestamp, long Frame)? windowStart;
    private long windows;
    private volatile bool useTwo = true;
    private bool released;

    /// <summary>
    /// A window after a start or a switch says nothing: code is being compiled, or a thread is finding its core.
    /// </summary>
    private bool settling = true;

    public int Threads => useTwo ? 2 : 1;

    /// <summary>Notes how far the link has got. One thread calls it at a time.</summary>
    public void Observe(long frame)
    {
        windowStart ??= (Stopwatch.GetTimestamp(), frame);
        TimeSpan elapsed = Stopwatch.GetElapsedTime(windowStart.Value.Timestamp);
        if (elapsed < Window)
        {
            return;
        }

        double rate = (frame - windowStart.Value.Frame) / elapsed.TotalSeconds;
        windowStart = (Stopwatch.GetTimestamp(), frame);
        if (settling)
        {
            settling = false;
            return;
        }

        rates = useTwo ? (rates.One, Blend(rates.Two, rate)) : (Blend(rates.One, rate), rates.Two);
        bool twoIsFaster = rates.Two >= LeastGain * rates.One;
        bool wantsTwo = ++windows % WindowsPerTrial == 1 ? !twoIsFaster : twoIsFaster;
        lock (gate)
        {
            (settling, useTwo) = (wantsTwo != useTwo, wantsTwo);
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>Holds the second thread while it is not wanted.</summary>
    public void WaitUntilWanted()
    {
        if (useTwo)
        {
            return;
        }

        lock (gate)
        {
            while (!useTwo && !released)
            {
                Monitor.Wait(gate);
            }
        }
    }

    /// <summary>Lets the second thread go for good, to find that the run has ended.</summary>
    public void Release()
    {
        lock (gate)
        {
            released = true;
            Monitor.PulseAll(gate);
        }
    }

    private static double Blend(double known, double measured) => known == 0 ? measured : (known + measured) / 2;
}
