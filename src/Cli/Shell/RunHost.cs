using System.Diagnostics.Metrics;
using System.Net;

namespace GhcLink.Cli;

/// <summary>Gives any run its telemetry, its dashboard and its summary, as far as they were asked for.</summary>
internal sealed class RunHost(Exporter? exporter, IPEndPoint? page, bool printsJson)
{
    private DashboardServer? server;

    public bool PrintsJson => printsJson;

    /// <summary>The dashboard's, during the run; null without one.</summary>
    public string? Address => server?.Address;

    /// <summary>Whether something else writes to the terminal, so that nothing may be drawn in place.</summary>
    public bool SharesScreen(bool usesStandardOutput) =>
        exporter == Exporter.Console || (usesStandardOutput && !Console.IsOutputRedirected);

    public void Claim(OutputGuard guard)
    {
        if (printsJson)
        {
            guard.Claim("--json", OutputGuard.Standard);
        }
    }

    /// <summary>
    /// Starts the watchers first, so that a port in use is found before <paramref name="run"/> empties any output.
    /// </summary>
    public async Task RunAsync(RunReadings readings, Interrupts interrupts, Func<Task> run)
    {
        Dashboard? dashboard = page is null ? null : new(readings, interrupts.Stop);
        if (exporter is not null)
        {
            readings.AddExports();
        }

        // The last export reads the instruments, so they must outlive it.
        using Meter meter = ReadingMeter.Start(readings);
        using TelemetryExport? export = exporter is null ? null : TelemetryExport.Start(exporter.Value);
        await using (server = dashboard is null ? null : await DashboardServer.StartAsync(dashboard, page!))
        {
            try
            {
                await run();
                readings.Outcome = interrupts.Token.IsCancellationRequested ? LinkState.Stopped : LinkState.Completed;
            }
            catch
            {
                readings.Outcome = LinkState.Failed;
                throw;
            }
        }
    }

    /// <inheritdoc cref="DashboardServer.Open"/>
    public void OpenDashboard() => server?.Open(Terminal.Say);

    public void Report(RunReadings readings, bool outputIsTaken = false)
    {
        string? result = readings.Summarise(Terminal.Messages);
        if (printsJson)
        {
            Terminal.Print(readings.ToJson(Outlets.Summary).ToJsonString() + "\n");
        }

        if (result is not null)
        {
            Terminal.Report(result, printsJson || outputIsTaken);
        }
    }
}
