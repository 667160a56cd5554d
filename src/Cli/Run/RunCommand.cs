using System.CommandLine;
using System.Net;
using GhcLink.IO;
using GhcLink.Pipeline;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

internal sealed class RunCommand : Command
{
    private readonly SettingFlags settings = new(SettingTable.For(SettingUse.Link | SettingUse.Run));
    private readonly RunFiles.Flags files = new();
    private readonly Option<string> scenario = Text(
        "--scenario",
        "file",
        "JSON list of changes of settings, by frame or time"
    );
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
        "The IP address to serve it on; anyone who reaches it can steer the link [127.0.0.1]"
    );
    private readonly Option<bool> json = Switch("--json", "Print the summary as one JSON object");

    public RunCommand()
        : base("run", "Run the link, live")
    {
        dashboard.Arity = ArgumentArity.ZeroOrOne;
        this.AddAll([.. settings.Options, scenario, .. files.Options, telemetry, dashboard, dashboardHost, json]);
        SetAction((parsed, _) => RunAsync(parsed));
    }

    private async Task<int> RunAsync(ParseResult parsed)
    {
        using var interrupts = new Interrupts();
        ConfigFile given = settings.Read(parsed);
        RunConfig config = (
            parsed.GetValue(scenario) is string path ? given with { Changes = Scenario.Read(path) } : given
        ).Build(Terminal.Warn);
        BadInput.ThrowIf(
            given.Values.GetValueOrDefault("pilots")?.Place == "--pilots" && config.Link.Csi != CsiMode.Pilots,
            "--pilots",
            "needs --csi pilots"
        );
        Exporter? exporter = parsed.Get(telemetry, Quantity.Name<Exporter>);
        IPEndPoint? page = DashboardEndpoint(parsed);
        bool printJson = parsed.GetValue(json);

        using var io = new RunFiles(
            files,
            parsed,
            config,
            [settings.ConfigPath(parsed), parsed.GetValue(scenario)],
            printJson
        );
        Link link = io.CreateLink();
        LinkStatus status;
        using (exporter is null ? null : TelemetryExport.Start(exporter.Value))
        await using (
            DashboardServer? server = page is null
                ? null
                : await DashboardServer.StartAsync(link, config, page, io.Record)
        )
        {
            // The lead-in can take minutes, and is part of loading: no output is emptied and no live change comes yet.
            link.LeadIn();
            interrupts.BeginOutput();
            io.Open(link, mayChange: config.Changes.Count > 0 || server is not null, interrupts.Token);
            server?.Open();
            Announce(link, server);
            Task<LinkStatus> run = link.RunAsync(interrupts.Token);
            bool sharesScreen = exporter == Exporter.Console || (io.UsesStandardOutput && !Console.IsOutputRedirected);

            // A view that fails, as on a closed terminal, must not end the run.
            await Task.WhenAny(Task.Run(() => LiveView.ShowAsync(link, run, Terminal.IsInteractive && !sharesScreen)));
            status = await run;
            io.Finish();
        }

        Report(status, io.Config, io, printJson);
        return ExitCode.Done;
    }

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

    private static void Announce(Link link, DashboardServer? server)
    {
        if (server is not null)
        {
            Terminal.Say($"dashboard: {server.Url}/");
        }

        if (Describe.ExtraPower(link.Codebook) is string extraPower)
        {
            Terminal.Say($"note: {extraPower}");
        }
    }

    private static void Report(LinkStatus status, RunConfig config, RunFiles io, bool printJson)
    {
        if (status.State == LinkState.ChannelEnded)
        {
            Terminal.Say($"note: the channel trace has ended, and so has the run, after {status.Frames:N0} frames");
        }

        if (io.HasPayload && status.State != LinkState.InputEnded)
        {
            Terminal.Say(
                $"note: the run ended after {status.PayloadBytes:N0} bytes; any more of the input was not sent"
            );
        }

        if (
            config.Changes.Count(change => change.Frame >= config.Run.StartFrame + status.Frames)
            is > 0
                and int unreached
        )
        {
            Terminal.Say($"note: the run ended before {unreached} of its {config.Changes.Count} changes");
        }

        if (Describe.Lateness(status) is string lateness)
        {
            Terminal.Warn(lateness);
        }

        if (printJson)
        {
            Terminal.Print(RunSummary.Json(status, config, io.HasPayload, io.Losses));
        }

        Terminal.Report(
            RunSummary.Text(status, config, io.HasPayload),
            outputIsTaken: printJson || io.UsesStandardOutput
        );
    }
}
