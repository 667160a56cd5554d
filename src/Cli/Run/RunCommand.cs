using System.CommandLine;
using System.Net;
using GhcLink.Pipeline;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

internal sealed class RunCommand : Command
{
    private readonly SettingFlags settings = new(SettingTable.For(SettingUse.Link | SettingUse.Run));
    private readonly RunFiles.Flags files = new();
    private readonly Option<string> scenario = ScenarioFile();
    private readonly WatchFlags watch = new();
    private readonly Option<bool> json = Switch("--json", "Print the summary as one JSON object");

    public RunCommand()
        : base("run", "Run the link, live")
    {
        this.AddAll([.. settings.Options, scenario, .. files.Options, .. watch.Options, json]);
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
        Exporter? exporter = watch.Exporter(parsed);
        IPEndPoint? page = watch.DashboardEndpoint(parsed);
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
                : await DashboardServer.StartAsync(new DashboardState(link, config, io.Record), page)
        )
        {
            bool sharesScreen = exporter == Exporter.Console || (io.UsesStandardOutput && !Console.IsOutputRedirected);
            var view = new LiveView(link, Terminal.IsInteractive && !sharesScreen) { Address = server?.Address };

            // The lead-in can take minutes, and is part of loading: no output is emptied and no live change comes yet.
            link.LeadIn();
            interrupts.BeginOutput();
            io.Open(link, steered: server is not null, interrupts.Token);
            server?.Open(Terminal.Say);
            if (Describe.ExtraPower(link.Codebook) is string extraPower)
            {
                Terminal.Say($"note: {extraPower}");
            }

            if (link.Planned.Select(Describe.NothingToTrack).OfType<string>().FirstOrDefault() is string futile)
            {
                Terminal.Warn(futile);
            }

            Task<LinkStatus> run = link.RunAsync(interrupts.Token);

            // A view that fails, as on a closed terminal, must not end the run.
            await Task.WhenAny(Task.Run(() => view.ShowAsync(run)));
            status = await run;
            io.Finish();
        }

        Report(status, io.Config, io, printJson);
        return ExitCode.Done;
    }

    private static void Report(LinkStatus status, RunConfig config, RunFiles io, bool printJson)
    {
        if (status.State == LinkState.ChannelEnded)
        {
            Terminal.Say($"note: the channel trace has ended, and so has the run, after {status.Frames:N0} frames");
        }

        if (io.Payload is not null && status.State != LinkState.InputEnded)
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
            Terminal.Print(RunSummary.Json(status, config, io.Payload, io.Losses));
        }

        Terminal.Report(
            RunSummary.Text(status, config, io.Payload),
            outputIsTaken: printJson || io.UsesStandardOutput
        );
    }
}
