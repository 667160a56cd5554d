using GhcLink.Analysis;

namespace GhcLink.Cli;

internal sealed class InspectCommand : ToolCommand
{
    private readonly Argument<string> file = new("file")
    {
        Description = "Metrics from ghclink run, or - for standard input",
    };
    private readonly Option<string> worst = Text("--worst", "n", "How many of the worst frames to list [5]");
    private readonly Option<string> outage = Text(
        "--outage-snr",
        "dB",
        "A frame below this SNR is in outage [the SNR for a BER of 1e-3, or a block's capacity limit]"
    );
    private readonly Option<string> frame = Text("--frame", "n", "Make this frame again and explain it");
    private readonly Option<string> plot = Text(
        "--plot",
        "file.svg",
        "With --frame, plot its constellation, channel and feedback"
    );
    private readonly Option<bool> json = Switch("--json", "Print one JSON object");

    public InspectCommand()
        : base("inspect", "Summarise a metrics file, or replay one of its frames")
    {
        Arguments.Add(file);
        this.AddAll(worst, outage, frame, plot, json, ForceFlag);
    }

    protected override async Task RunAsync()
    {
        BadInput.ThrowIf(
            Parsed.GetValue(plot) is not null && Parsed.GetValue(frame) is null,
            "--plot",
            "plots one frame; give --frame too"
        );
        string report = Parsed.Get(frame, Quantity.Int64) is long number ? await ReplayAsync(number) : Summarise();
        Interrupts.BeginOutput();
        Terminal.Print(report);
    }

    private string Summarise()
    {
        int worstCount = Parsed.Get(worst, Quantity.Int32) ?? 5;
        BadInput.ThrowIfOutside("--worst", worstCount, 0, 100_000);
        var run = new StoredRun(Parsed.GetValue(file)!, Terminal.Warn);
        InspectReport report = run.Summarise(worstCount, Parsed.Get(outage, Quantity.Decibels));
        return Parsed.GetValue(json) ? report.Json() : report.Text();
    }

    private async Task<string> ReplayAsync(long number)
    {
        string path = Parsed.GetValue(file)!;
        var run = new StoredRun(path, Terminal.Warn);
        (RunConfig config, PayloadFile? payload, MetricsRow row) = run.Find(number);
        OutputGuard guard = Guard([path, run.RecordPath, payload?.Path, .. config.Inputs]);
        string? svg = Parsed.GetValue(plot);
        if (svg is not null)
        {
            RequireSvg("--plot", svg);
            BadInput.ThrowIf(
                svg == OutputGuard.Standard,
                "--plot",
                "name a file, since standard output has the frame's figures"
            );
            guard.Claim("--plot", svg);
        }

        Terminal.Messages.WarnOf([
            .. new[] { worst, outage }
                .Where(flag => Parsed.GetValue(flag) is not null)
                .Select(flag => IdleOptions.Warning(flag.Name, "it is for the summary, which --frame replaces")),
        ]);
        FrameSnapshot snapshot;
        Link? replaying = null;
        using (LeadInProgress.Show(() => replaying is null ? default : Replay.Progress(replaying)))
        {
            snapshot = await Replay.RunAsync(config, payload, row, path, link => replaying = link);
        }

        if (svg is not null)
        {
            Interrupts.BeginOutput();
            guard.WriteText(svg, FramePlot.Svg(snapshot));
        }

        return Parsed.GetValue(json)
            ? FrameReport.Json(snapshot).ToJsonString() + "\n"
            : Messages.Table(FrameReport.Facts(snapshot).Append(("Replay", "matches the recorded row")));
    }
}
