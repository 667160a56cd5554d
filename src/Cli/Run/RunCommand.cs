using System.CommandLine;
using System.Net;
using GhcLink.Pipeline;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

internal sealed class RunCommand : Command
{
    private readonly SettingFlags settings = new(SettingTable.For(SettingUse.Link | SettingUse.Run));
    private readonly Option<string> metrics = Text(
        "--metrics",
        "file|-",
        "A row for each frame: CSV for .csv, else JSON Lines"
    );
    private readonly Option<bool> withChannel = Switch("--with-channel", "Add the channel h to each row");
    private readonly Option<string> input = Text("--input", "file|-", "Carry these bytes, and end with them");
    private readonly Option<string> output = Text("--output", "file|-", "Write the bytes as received");
    private readonly Option<string> audioIn = Text("--audio-in", "file|-", "Carry the samples of this WAV file");
    private readonly Option<string> audioOut = Text(
        "--audio-out",
        "file|-|device",
        "Write them as received to a WAV file, or play them (Windows)"
    );
    private readonly Option<string[]> taps = new("--tap")
    {
        Description = "Record tx, rx, symbols, llr or payload-llr to a file, - or ZeroMQ; may be repeated",
        HelpName = "point=target",
    };
    private readonly Option<bool> force = Force();
    private readonly Option<string> scenario = ScenarioFile();
    private readonly WatchFlags watch = new();
    private readonly Option<bool> json = Switch("--json", "Print the summary as one JSON object");

    public RunCommand()
        : base("run", "Run the link, live")
    {
        Option[] files = [metrics, withChannel, input, output, audioIn, audioOut, taps, force];
        this.AddAll([.. settings.Options, scenario, .. files, .. watch.Options, json]);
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

        using var io = new RunFiles(Paths(parsed), config, Terminal.Messages);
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
            RunNotes.AtStart(link, Terminal.Messages);
            Task<LinkStatus> run = link.RunAsync(interrupts.Token);

            // A view that fails, as on a closed terminal, must not end the run.
            await Task.WhenAny(Task.Run(() => view.ShowAsync(run)));
            status = await run;
            io.Finish();
        }

        RunNotes.AtEnd(status, io, Terminal.Messages);
        if (printJson)
        {
            Terminal.Print(RunSummary.Json(status, io.Config, io.Payload, io.Losses));
        }

        Terminal.Report(
            RunSummary.Text(status, io.Config, io.Payload),
            outputIsTaken: printJson || io.UsesStandardOutput
        );
        return ExitCode.Done;
    }

    private RunPaths Paths(ParseResult parsed) =>
        new(
            parsed.GetValue(metrics),
            parsed.GetValue(withChannel),
            parsed.GetValue(input),
            parsed.GetValue(output),
            parsed.GetValue(audioIn),
            parsed.GetValue(audioOut),
            parsed.GetValue(taps) ?? [],
            OtherInputs: [settings.ConfigPath(parsed), parsed.GetValue(scenario)],
            PrintsJson: parsed.GetValue(json),
            parsed.GetValue(force)
        );
}
