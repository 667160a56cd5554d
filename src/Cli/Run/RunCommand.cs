namespace GhcLink.Cli;

internal sealed class RunCommand : LiveCommand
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

    public RunCommand()
        : base("run", "Run the link, live")
    {
        Option[] files = [metrics, withChannel, input, output, audioIn, audioOut, taps, ForceFlag];
        this.AddAll([.. settings.Options, settings.ScenarioFlag, .. files, .. WatchFlags]);
    }

    protected override async Task RunLiveAsync()
    {
        ConfigFile given = settings.Read(Parsed);
        RunConfig config = given.Build(Terminal.Warn);
        using var files = new RunFiles(Paths(), config, Terminal.Messages);
        Link link = files.CreateLink();
        var readings = new LinkReadings(link, files);
        await HostAsync(readings, async () =>
        {
            var view = new LiveView(link, Terminal.IsInteractive && !SharesScreen(files.UsesStandardOutput))
            {
                Address = Address,
            };

            // The lead-in can take minutes, and is part of loading: no output is emptied and no live change comes yet.
            LeadInProgress.Run(link);
            Terminal.Messages.WarnOf([.. IdleOptions.OfRun(given.Values, config, link)]);
            Interrupts.BeginOutput();
            files.Open(link, steered: Address is not null, Interrupts.Token);
            OpenDashboard();
            readings.Announce(Terminal.Messages);
            Task<LinkStatus> run = link.RunAsync(Interrupts.Token);

            // A view that fails, as on a closed terminal, must not end the run.
            await Task.WhenAny(Task.Run(() => view.ShowAsync(run)));
            await run;
            files.Finish();
        });
        Report(readings, files.UsesStandardOutput);
    }

    private RunPaths Paths() =>
        new(
            Parsed.GetValue(metrics),
            Parsed.GetValue(withChannel),
            Parsed.GetValue(input),
            Parsed.GetValue(output),
            Parsed.GetValue(audioIn),
            Parsed.GetValue(audioOut),
            Parsed.GetValue(taps) ?? [],
            OtherInputs: settings.Files(Parsed),
            PrintsJson,
            Parsed.GetValue(ForceFlag)
        );
}
