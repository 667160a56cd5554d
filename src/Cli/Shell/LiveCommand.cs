using System.Diagnostics.Metrics;
using System.Net;

namespace GhcLink.Cli;

/// <summary>A command whose run can be watched. It hosts the run's telemetry, dashboard and summary.</summary>
internal abstract class LiveCommand(string name, string description) : ToolCommand(name, description)
{
    private readonly Option<string> telemetry = Text(
        "--telemetry",
        "console|otlp",
        "Export OpenTelemetry metrics; OTEL_* variables apply"
    );
    private readonly Option<string> dashboard = new("--dashboard")
    {
        Description = $"Serve a live page; port 0 is any free one [{DashboardServer.DefaultPort}]",
        HelpName = "port",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> dashboardHost = Text(
        "--dashboard-host",
        "address",
        "The IP address to serve it on; anyone who reaches it can steer the run [127.0.0.1]"
    );
    private readonly Option<bool> json = JsonSummary();
    private Exporter? exporter;
    private IPEndPoint? page;
    private DashboardServer? server;

    protected Option[] WatchFlags => [telemetry, dashboard, dashboardHost, json, StrictFlag];

    protected bool PrintsJson => Parsed.GetValue(json);

    /// <summary>The dashboard's, during the run; null without one.</summary>
    protected string? Address => server?.Address;

    protected sealed override Task RunAsync()
    {
        exporter = Parsed.Get(telemetry, Quantity.Name<Exporter>);
        page = DashboardEndpoint();
        return RunLiveAsync();
    }

    protected abstract Task RunLiveAsync();

    /// <summary>Whether something else writes to the terminal, so that nothing may be drawn in place.</summary>
    protected bool SharesScreen(bool usesStandardOutput) =>
        exporter == Exporter.Console || (usesStandardOutput && !Console.IsOutputRedirected);

    /// <summary>Starts the watchers first, so that a port in use is found before the run empties any output.</summary>
    protected async Task HostAsync(RunReadings readings, Func<Task> run)
    {
        Dashboard? routes = page is null ? null : new(readings, Interrupts.Stop);
        if (exporter is not null)
        {
            readings.AddExports();
        }

        // The last export reads the instruments, so they must outlive it.
        using Meter meter = ReadingMeter.Start(readings);
        using TelemetryExport? export = exporter is null ? null : TelemetryExport.Start(exporter.Value);
        await using (server = routes is null ? null : await DashboardServer.StartAsync(routes, page!))
        {
            try
            {
                await run();
                Opened.Finish();
                readings.Outcome = Interrupts.Token.IsCancellationRequested ? LinkState.Stopped : LinkState.Completed;
            }
            catch (Exception error)
            {
                routes?.Failure = Wording.Printable(Describe.Error(error));
                readings.Outcome = LinkState.Failed;
                throw;
            }
        }
    }

    /// <inheritdoc cref="DashboardServer.Open"/>
    protected void OpenDashboard() => server?.Open(Terminal.Say);

    protected void Report(RunReadings readings, bool outputIsTaken = false)
    {
        string? result = readings.Summarise(Terminal.Messages);
        if (PrintsJson)
        {
            Terminal.Print(readings.ToJson(Outlets.Summary).ToJsonString() + "\n");
        }

        if (result is not null)
        {
            Terminal.Report(result, PrintsJson || outputIsTaken);
        }

        CheckForLosses(readings.StrictLosses);
    }

    private IPEndPoint? DashboardEndpoint()
    {
        string? host = Parsed.GetValue(dashboardHost);
        if (Parsed.GetResult(dashboard) is null)
        {
            BadInput.ThrowIf(host is not null, "--dashboard-host", "needs --dashboard");
            return null;
        }

        int port = Parsed.Get(dashboard, Quantity.Int32) ?? DashboardServer.DefaultPort;
        BadInput.ThrowIfOutside("--dashboard", port, 0, IPEndPoint.MaxPort);
        return host is null or "localhost" ? new IPEndPoint(IPAddress.Loopback, port)
            : host.AsSpan().ContainsAny('.', ':') && IPAddress.TryParse(host, out IPAddress? address)
                ? new IPEndPoint(address, port)
            : throw new InvalidInputException("--dashboard-host", $"{Wording.Quote(host)} is not an IP address");
    }
}
