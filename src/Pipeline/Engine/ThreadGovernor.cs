using System.Diagnostics;

namespace GhcLink.Pipeline;

/// <summary>
/// Lets an engine use two running slots only while that is faster. When another program takes one of the cores, two
/// threads that wait on each other do far worse than one. The results are the same either way.
/// </summary>
internal sealed class ThreadGovernor
{
    /// <summary>
    /// The slower thread count is tried again after 2, 8, 32, ... windows, up to this many, while it keeps losing.
    /// </summary>
    private const int MostWindowsPerTrial = 64;

    /// <summary>What a second core must add to be worth using.</summary>
    private const double LeastGain = 1.02;

    private static readonly TimeSpan Window = TimeSpan.FromMilliseconds(20);

    private (double One, double Two) rates;
    private (long Timestamp, long Items)? windowStart;
    private int windowsPerTrial = 2;
    private int windowsSinceTrial;
    private bool twoWins = true;
    private bool useTwo = true;

    /// <summary>
    /// The window after a start or a switch is not measured, since code is being compiled or caches are cold.
    /// </summary>
    private bool settling = true;

    public int RunningSlots => useTwo ? 2 : 1;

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

        // A trial's rate is not averaged with the last one for that thread count, which is stale.
        bool isTrial = useTwo != twoWins;
        ref double known = ref useTwo ? ref rates.Two : ref rates.One;
        known = isTrial || known == 0 ? rate : (known + rate) / 2;

        bool twoIsFaster = rates.Two >= LeastGain * rates.One;
        windowsPerTrial =
            twoIsFaster != twoWins ? 2
            : isTrial ? Math.Min(4 * windowsPerTrial, MostWindowsPerTrial)
            : windowsPerTrial;
        windowsSinceTrial = isTrial || twoIsFaster != twoWins ? 0 : windowsSinceTrial + 1;
        twoWins = twoIsFaster;
        bool wantsTwo = windowsSinceTrial >= windowsPerTrial ? !twoWins : twoWins;
        settling = wantsTwo != useTwo;
        useTwo = wantsTwo;
    }
}
