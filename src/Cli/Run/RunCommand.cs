using System.CommandLine;
using GhcLink.IO;
using GhcLink.Pipeline;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

internal sealed class RunCommand : Command
{
    private readonly SettingFlags settings = new(SettingTable.All);
    private readonly RunFiles.Flags files = new();
    private readonly Option<string> scenario = Text("--scenario", "file", "JSON list of changes of settings, by frame or time");
    private readonly Option<string> telemetry = Text("--telemetry", "console|otlp", "Export OpenTelemetry metrics; OTEL_* variables apply");
    private readonly Option<bool> json = Switch("--json", "Print the summary as one JSON object");

    public RunCommand()
        : base("run", "Run the link, live")
    {
        this.AddAll([.. settings.Options, scenario, .. files.Options, telemetry, json]);
        SetAction((parsed, _) => RunAsync(parsed));
    }

    private async Task<int> RunAsync(ParseResult parsed)
    {
        using var interrupts = new Interrupts();
        ConfigFile given = settings.Read(parsed);
        RunConfig config = (parsed.GetValue(scenario) is string path ? given with { Changes = Scenario.Read(path) } : given).Build(Terminal.Warn);
        Exporter? exporter = parsed.Get(telemetry, Quantity.Name<Exporter>);
        bool printJson = parsed.GetValue(json);

        using var io = new RunFiles(files, parsed, config, [settings.ConfigPath(parsed), parsed.GetValue(scenario)], printJson);
        Link link = io.CreateLink();
        LinkStatus status;
        using (exporter is null ? null : new TelemetryExport(exporter.Value))
        {
            io.Open(link, mayChange: config.Changes.Count > 0, interrupts.Token);
            if (Describe.ExtraPower(link.Codebook) is string extraPower)
            {
                Terminal.Say($"note: {extraPower}");
            }

            Task<LinkStatus> run = link.RunAsync(interrupts.Token);
            bool sharesScreen = exporter == Exporter.Console || (io.UsesStandardOutput && !Console.IsOutputRedirected);
            Task view = Task.Run(() => LiveView.ShowAsync(link, run, Terminal.IsInteractive && !sharesScreen));
            await Task.WhenAny(view);
            status = await run;
            io.Finish(interrupts.Token);
        }

        Report(status, config, io, printJson);
        return ExitCode.Done;
    }

    private static void Report(LinkStatus status, RunConfig config, RunFiles io, bool printJson)
    {
        if (status.State == LinkState.ChannelEnded)
        {
            Terminal.Say($"note: the channel trace has ended, and so has the run, after {status.Frames:N0} frames");
        }

        if (Describe.Lateness(status) is string lateness)
        {
            Terminal.Warn(lateness);
        }

        if (printJson)
        {
            Terminal.Print(RunSummary.Json(status, config, io.HasPayload));
        }

        Terminal.Report(RunSummary.Text(status, config, io.HasPayload), outputIsTaken: printJson || io.UsesStandardOutput);
    }
}
