using System.Diagnostics;

namespace GhcLink.Hosting;

/// <summary>One random run of the soak.</summary>
internal abstract class SoakTrial(int seed)
{
    /// <summary>How long something that should be running may put out nothing.</summary>
    private static readonly TimeSpan Watchdog = TimeSpan.FromSeconds(20);

    /// <summary>Those of a link.</summary>
    public virtual long Frames => 0;

    /// <summary>Those that a channel has taken.</summary>
    public virtual long Samples => 0;

    public abstract int Changes { get; }

    public TimeSpan StopTime { get; private set; }

    protected int Seed => seed;

    protected Random Random { get; } = new(seed);

    public static SoakTrial For(int seed, Action<string> warn) =>
        seed % 4 == 0 ? new ChannelTrial(seed, warn) : new LinkTrial(seed);

    /// <exception cref="InvalidOperationException">The run broke a rule.</exception>
    public abstract void Run(TimeSpan longest, CancellationToken cutShort);

    protected T Pick<T>(params T[] choices) => choices[Random.Next(choices.Length)];

    /// <summary>Waits a moment, and perhaps changes or pauses the run.</summary>
    protected abstract void Disturb();

    /// <summary>Disturbs a run for a random time, stops it, and waits for its end.</summary>
    protected void DisturbAndStop(Task run, TimeSpan longest, Action stop, CancellationToken cutShort)
    {
        // Spread evenly over the decades from 1 ms up, so that most stops come early and some runs grow old.
        var life = TimeSpan.FromMilliseconds(Math.Pow(longest.TotalMilliseconds, Random.NextDouble()));
        long start = Stopwatch.GetTimestamp();
        (long seen, long seenAt) = (0, start);
        while (Stopwatch.GetElapsedTime(start) < life && !run.IsCompleted && !cutShort.IsCancellationRequested)
        {
            Disturb();
            (seen, seenAt) = Frames + Samples > seen ? (Frames + Samples, Stopwatch.GetTimestamp()) : (seen, seenAt);
            Expect(Stopwatch.GetElapsedTime(seenAt) < Watchdog, $"nothing has come out for {Watchdog.TotalSeconds} s");
        }

        long stopAt = Stopwatch.GetTimestamp();
        stop();
        Expect(Task.WaitAny([run], Watchdog) == 0, "it did not stop");
        StopTime = Stopwatch.GetElapsedTime(stopAt);
        run.GetAwaiter().GetResult();
    }

    protected static void Expect(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidOperationException(otherwise);
        }
    }

    protected static void Stall(Random stalls)
    {
        if (stalls.Next(500) == 0)
        {
            Thread.Sleep(stalls.Next(4));
        }
    }
}
