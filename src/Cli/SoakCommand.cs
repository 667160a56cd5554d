using System.Diagnostics;

namespace GhcLink.Cli;

internal sealed class SoakCommand : ToolCommand
{
    private readonly Option<string> duration = Text("--duration", "time", "How long to go on [10s]");
    private readonly Option<string> links = Text("--links", "n", "Links and channels at once [twice the cores]");
    private readonly Option<string> seed = Text(
        "--seed",
        "n",
        "The first trial's seed; each later one takes the next [1]"
    );
    private readonly Lock gate = new();
    private (long Stops, long Frames, long Samples, long Changes, TimeSpan SlowestStop) totals;
    private int slowestSeed;

    public SoakCommand()
        : base("soak", "Run many links and channels under random stalls, changes and stops, and check them")
    {
        this.AddAll(duration, links, seed);
    }

    protected override async Task RunAsync()
    {
        var time = TimeSpan.FromSeconds(Parsed.Get(duration, Quantity.Seconds) ?? 10);
        int count = Parsed.Get(links, Quantity.Int32) ?? 2 * Environment.ProcessorCount,
            nextSeed = (Parsed.Get(seed, Quantity.Int32) ?? 1) - 1;
        BadInput.ThrowIfOutside("--duration", time.TotalSeconds, 0.1, 4e6);
        BadInput.ThrowIfOutside("--links", count, 1, 1024);

        Interrupts.BeginOutput();
        using var end = CancellationTokenSource.CreateLinkedTokenSource(Interrupts.Token);
        end.CancelAfter(time);
        var clock = Stopwatch.StartNew();
        TimeSpan longestLife = TimeSpan.FromSeconds(Math.Min(time.TotalSeconds / 5, 30));
        void RunTrials()
        {
            while (!end.IsCancellationRequested)
            {
                RunTrial(Interlocked.Increment(ref nextSeed), longestLife, end);
            }
        }

        Task Start(int _) => Task.Factory.StartNew(RunTrials, TaskCreationOptions.LongRunning);
        Task all = Task.WhenAll(Enumerable.Range(0, count).Select(Start));
        while (await Task.WhenAny(all, Task.Delay(10_000)) != all)
        {
            Terminal.Say(Line(clock.Elapsed));
        }

        await all;
        Terminal.Print($"{Line(clock.Elapsed)}\nNo frame was lost, repeated or reordered.\n");
    }

    private void RunTrial(int trialSeed, TimeSpan longestLife, CancellationTokenSource end)
    {
        try
        {
            SlowStops.Judge(trialSeed, () => RunOnce(trialSeed, longestLife, end.Token), Terminal.Warn);
        }
        catch (Exception error)
        {
            end.Cancel();
            throw new InvalidOperationException(
                $"soak: the trial with seed {trialSeed} failed: {error.Message}",
                error
            );
        }
    }

    /// <summary>Returns the time that its stop took.</summary>
    private TimeSpan RunOnce(int trialSeed, TimeSpan longestLife, CancellationToken end)
    {
        var trial = SoakTrial.For(trialSeed, Terminal.Warn);
        trial.Run(longestLife, end);
        lock (gate)
        {
            slowestSeed = trial.StopTime > totals.SlowestStop ? trialSeed : slowestSeed;
            totals = (
                totals.Stops + 1,
                totals.Frames + trial.Frames,
                totals.Samples + trial.Samples,
                totals.Changes + trial.Changes,
                trial.StopTime > totals.SlowestStop ? trial.StopTime : totals.SlowestStop
            );
        }

        return trial.StopTime;
    }

    private string Line(TimeSpan elapsed) =>
        $"{elapsed.TotalSeconds:0} s: {totals.Frames:N0} frames, {totals.Samples:N0} samples through channels, "
        + $"{totals.Changes:N0} changes, {totals.Stops:N0} stops, the slowest in "
        + $"{totals.SlowestStop.TotalMilliseconds:0} ms (seed {slowestSeed}); {Environment.WorkingSet >> 20} MB in use";
}
