using System.Net;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

/// <summary>The flags that say how a run reports: telemetry, the dashboard and the summary.</summary>
internal sealed class WatchFlags
{
    private readonly Option<string> telemetry = Text(
        "--telemetry",
        "console|otlp",
        "Export OpenTelemetry metrics; OTEL_* variables apply"
    );
    private readonly Option<string> dashboard = Text(
        "--dashboard",
        "port",
        $"Serve a live page; port 0 is any free one [{DashboardServer.DefaultPort}]"
    );
    private readonly Option<string> dashboardHost = Text(
        "--dashboard-host",
        "address",
        "The IP address to serve it on; anyone who reaches it can steer the run [127.0.0.1]"
    );

    private readonly Option<bool> json = Switch("--json", "Print the summary as one JSON object");

    public WatchFlags() => dashboard.Arity = ArgumentArity.ZeroOrOne;

    public IEnumerable<Option> Options => [telemetry, dashboard, dashboardHost, json];

    public RunHost Read(ParseResult parsed) =>
        new(parsed.Get(telemetry, Quantity.Name<Exporter>), DashboardEndpoint(parsed), parsed.GetValue(json));

    private IPEndPoint? DashboardEndpoint(ParseResult parsed)
    {
        string? host = parsed.GetValue(dashboardHost);
        if (parsed.GetResult(dashboard) is null)
        {
            BadInput.ThrowIf(host is not null, "--dashboard-host", "needs --dashboard");
            return null;
        }

        int port = parsed.Get(dashboard, Quantity.Int32) ?? DashboardServer.DefaultPort;
        BadInput.ThrowIfOutside("--dashboard", port, 0, IPEndPoint.MaxPort);
        return host is null or "localhost" ? new IPEndPoint(IPAddress.Loopback, port)
            : host.AsSpan().ContainsAny('.', ':') && IPAddress.TryParse(host, out IPAddress? address)
                ? new IPEndPoint(address, port)
            : throw new InvalidInputException("--dashboard-host", $"{Wording.Quote(host)} is not an IP address");
    }
}
