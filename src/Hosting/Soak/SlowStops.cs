namespace GhcLink.Hosting;

/// <summary>Tells a trial that is slow to stop from a machine that was busy just then, by running it again.</summary>
internal static class SlowStops
{
    private const int Tries = 3;

    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(1);

    /// <param name="seed">The trial's.</param>
    /// <param name="run">Runs the trial afresh, and gives the time that its stop took.</param>
    /// <param name="warn">Told of each slow stop that is not yet a fault.</param>
    /// <exception cref="TimeoutException">Every try was slow to stop.</exception>
    public static void Judge(int seed, Func<TimeSpan> run, Action<string> warn)
    {
        for (int tried = 1; run() is var stop && stop > Limit; tried++)
        {
            if (tried == Tries)
            {
                throw new TimeoutException($"its stop took over {Limit.TotalSeconds} s in each of {Tries} tries");
            }

            warn($"the trial with seed {seed} took {stop.TotalSeconds:0.0} s to stop, so it is run again");
        }
    }
}
