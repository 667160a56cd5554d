using System.Diagnostics;

namespace GhcLink.Cli;

/// <summary>
/// Reports progress on standard error: in place on a terminal, and a line every two seconds elsewhere.
/// </summary>
internal sealed class ProgressLine : IDisposable
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Timer timer;

    /// <param name="describe">Gives the line, from the seconds so far, or null for none yet.</param>
    public ProgressLine(Func<double, string?> describe)
    {
        int period = Terminal.IsInteractive ? 250 : 2000;
        timer = new Timer(
            _ => Terminal.Status(describe(clock.Elapsed.TotalSeconds)),
            null,
            Math.Min(period, 500),
            period
        );
    }

    /// <param name="poll">Gives the points ended, the same with parts of open points added, and the total.</param>
    public ProgressLine(Func<(int Ended, double Done, int Total)> poll)
        : this(elapsed => Points(poll(), elapsed)) { }

    public void Dispose()
    {
        timer.DisposeAsync().AsTask().Wait();
        Terminal.Status(null);
    }

    public static string Time(double seconds) =>
        seconds < 120 ? $"{seconds:0} s"
        : seconds < 7200 ? $"{seconds / 60:0} min"
        : $"{seconds / 3600:0.0} h";

    private static string Points((int Ended, double Done, int Total) progress, double elapsed) =>
        (progress.Total == 0 ? "preparing" : $"{progress.Ended} of {progress.Total} points in {Time(elapsed)}")
        + (progress.Ended > 0 && elapsed > 1 ? $", about {Time(elapsed * (progress.Total / progress.Done - 1))} left" : "");
}
