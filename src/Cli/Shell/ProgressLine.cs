using System.Diagnostics;

namespace GhcLink.Cli;

/// <summary>
/// Reports progress and time left on standard error: in place on a terminal, and a line every two seconds elsewhere.
/// </summary>
internal sealed class ProgressLine : IDisposable
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Timer timer;

    /// <param name="poll">Gives the points ended, the same with parts of open points added, and the total.</param>
    public ProgressLine(Func<(int Ended, double Done, int Total)> poll)
    {
        int period = Terminal.IsInteractive ? 250 : 2000;
        timer = new Timer(_ => Show(poll()), null, Math.Min(period, 500), period);
    }

    public void Dispose()
    {
        timer.DisposeAsync().AsTask().Wait();
        if (Terminal.IsInteractive)
        {
            Console.Error.Write("\r\e[K");
        }
    }

    private static string Time(double seconds) =>
        seconds < 120 ? $"{seconds:0} s"
        : seconds < 7200 ? $"{seconds / 60:0} min"
        : $"{seconds / 3600:0.0} h";

    private void Show((int Ended, double Done, int Total) progress)
    {
        double elapsed = clock.Elapsed.TotalSeconds;
        string line =
            (progress.Total == 0 ? "preparing" : $"{progress.Ended} of {progress.Total} points in {Time(elapsed)}")
            + (progress.Done > 0 ? $", about {Time(elapsed * (progress.Total / progress.Done - 1))} left" : "");
        if (Terminal.IsInteractive)
        {
            Console.Error.Write($"\r{line}\e[K");
        }
        else
        {
            Terminal.Say(line);
        }
    }
}
