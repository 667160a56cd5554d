using System.Diagnostics;

namespace GhcLink.Cli;

/// <summary>One random run of the soak.</summary>
internal interface ISoakTrial
{
    /// <summary>Those of a link.</summary>
    long Frames { get; }

    /// <summary>Those that a channel has taken.</summary>
    long Samples { get; }

    int Changes { get; }

    TimeSpan StopTime { get; }

    /// <exception cref="InvalidOperationException">The run broke a rule.</exception>
    void Run(TimeSpan longest, CancellationToken cutShort);
}

/// <summary>What every kind of trial does.</summary>
internal static class Soaking
{
    /// <summary>How long something that should be running may put out nothing.</summary>
    private static readonly TimeSpan Watchdog = TimeSpan.FromSeconds(20);

    public static T Pick<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];

    /// <summary>
    /// Spread evenly over the decades from 1 ms up, so that most stops come early and some runs grow old.
    /// </summary>
    public static TimeSpan Lifetime(this Random random, TimeSpan longest) =>
        TimeSpan.FromMilliseconds(Math.Pow(longest.TotalMilliseconds, random.NextDouble()));

    /// <summary>Meddles with a run for its life, stops it, and returns how long the stop took.</summary>
    public static TimeSpan Live(
        Task run,
        TimeSpan life,
        Action meddle,
        Func<long> progress,
        Action stop,
        CancellationToken cutShort
    )
    {
        long start = Stopwatch.GetTimestamp();
        (long seen, long seenAt) = (0, start);
        while (Stopwatch.GetElapsedTime(start) < life && !run.IsCompleted && !cutShort.IsCancellationRequested)
        {
            meddle();
            (seen, seenAt) = progress() > seen ? (progress(), Stopwatch.GetTimestamp()) : (seen, seenAt);
            Expect(Stopwatch.GetElapsedTime(seenAt) < Watchdog, $"nothing has come out for {Watchdog.TotalSeconds} s");
        }

        long stopAt = Stopwatch.GetTimestamp();
        stop();
        Expect(Task.WaitAny([run], Watchdog) == 0, "it did not stop");
        return Stopwatch.GetElapsedTime(stopAt);
    }

    public static void Expect(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidOperationException(otherwise);
        }
    }

    public static void Stall(Random stalls)
    {
        if (stalls.Next(500) == 0)
        {
            Thread.Sleep(stalls.Next(4));
        }
    }
}
