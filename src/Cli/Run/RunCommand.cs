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

    public RunCommand()
        : base("run", "Run the link, live")
    {
        Option[] files = [metrics, withChannel, input, output, audioIn, audioOut, taps, force];
        this.AddAll([.. settings.Options, scenario, .. files, .. watch.Options]);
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
        RunHost host = watch.Read(parsed);

        using var files = new RunFiles(Paths(parsed, host), config, Terminal.Messages);
        Link link = files.CreateLink();
        var readings = new LinkReadings(link, files);
        await host.RunAsync(readings, interrupts, async () =>
        {
            var view = new LiveView(link, Terminal.IsInteractive && !host.SharesScreen(files.UsesStandardOutput))
            {
                Address = host.Address,
            };

            // The lead-in can take minutes, and is part of loading: no output is emptied and no live change comes yet.
            link.LeadIn();
            interrupts.BeginOutput();
            files.Open(link, steered: host.Address is not null, interrupts.Token);
            host.OpenDashboard();
            readings.Announce(Terminal.Messages);
            Task<LinkStatus> run = link.RunAsync(interrupts.Token);

            // A view that fails, as on a closed terminal, must not end the run.
            await Task.WhenAny(Task.Run(() => view.ShowAsync(run)));
            await run;
            files.Finish();
        });
        host.Report(readings, files.UsesStandardOutput);
        return ExitCode.Done;
    }

    private RunPaths Paths(ParseResult parsed, RunHost host) =>
        new(
            parsed.GetValue(metrics),
            parsed.GetValue(withChannel),
            parsed.GetValue(input),
            parsed.GetValue(output),
            parsed.GetValue(audioIn),
            parsed.GetValue(audioOut),
            parsed.GetValue(taps) ?? [],
            OtherInputs: [settings.ConfigPath(parsed), parsed.GetValue(scenario)],
            host.PrintsJson,
            parsed.GetValue(force)
        );
}
