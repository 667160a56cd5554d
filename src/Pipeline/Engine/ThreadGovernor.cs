using System.Diagnostics;

namespace GhcLink.Pipeline;

/// <summary>
/// Keeps an engine's second lane open only while that is faster. When another program takes one of the cores, two
/// threads that wait on each other do far worse than one. The results are the same either way.
/// </summary>
internal sealed class ThreadGovernor
{
    /// <summary>The slower way is tried again for one window in this many.</summary>
    private const int WindowsPerTrial = 40;

    /// <summary>What a second core must add to be worth using.</summary>
    private const double LeastGain = 1.02;

    private static readonly TimeSpan Window = TimeSpan.FromMilliseconds(20);

    private (double One, double Two) rates;
    private (long Timestamp, long Items)? windowStart;
    private long windows;
    private bool useTwo = true;

    /// <summary>
    /// A window after a start or a switch says nothing: code is being compiled, or a thread is finding its core.
    /// </summary>
    private bool settling = true;

    public int Lanes => useTwo ? 2 : 1;

    /// <summary>Notes how many items have been admitted. One thread calls it at a time.</summary>
    public void Observe(long items)
    {
        windowStart ??= (Stopwatch.GetTimestamp(), items);
        TimeSpan elapsed = Stopwatch.GetElapsedTime(windowStart.Value.Timestamp);
        if (elapsed < Window)
        {
            return;
        }

        double rate = (items - windowStart.Value.Items) / elapsed.TotalSeconds;
        windowStart = (Stopwatch.GetTimestamp(), items);
        if (settling)
        {
            settling = false;
            return;
        }

        rates = useTwo ? (rates.One, Blend(rates.Two, rate)) : (Blend(rates.One, rate), rates.Two);
        bool twoIsFaster = rates.Two >= LeastGain * rates.One;
        bool wantsTwo = ++windows % WindowsPerTrial == 1 ? !twoIsFaster : twoIsFaster;
        (settling, useTwo) = (wantsTwo != useTwo, wantsTwo);
    }

    private static double Blend(double known, double measured) => known == 0 ? measured : (known + measured) / 2;
}
