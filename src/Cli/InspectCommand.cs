using GhcLink.Analysis;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

internal sealed class InspectCommand : Command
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
    private readonly Option<bool> force = Force();

    public InspectCommand()
        : base("inspect", "Summarise a metrics file, or replay one of its frames")
    {
        Arguments.Add(file);
        this.AddAll(worst, outage, frame, plot, json, force);
        SetAction((parsed, _) => RunAsync(parsed));
    }

    private async Task<int> RunAsync(ParseResult parsed)
    {
        BadInput.ThrowIf(
            parsed.GetValue(plot) is not null && parsed.GetValue(frame) is null,
            "--plot",
            "plots one frame; give --frame too"
        );
        using var interrupts = new Interrupts();
        string report = parsed.Get(frame, Quantity.Int64) is long number
            ? await ReplayAsync(parsed, number, interrupts)
            : Summarise(parsed);
        interrupts.BeginOutput();
        Terminal.Print(report);
        return ExitCode.Done;
    }

    private string Summarise(ParseResult parsed)
    {
        int worstCount = parsed.Get(worst, Quantity.Int32) ?? 5;
        BadInput.ThrowIfOutside("--worst", worstCount, 0, 100_000);
        var run = new StoredRun(parsed.GetValue(file)!, Terminal.Warn);
        InspectReport report = run.Summarise(worstCount, parsed.Get(outage, Quantity.Decibels));
        return parsed.GetValue(json) ? report.Json() : report.Text();
    }

    private async Task<string> ReplayAsync(ParseResult parsed, long number, Interrupts interrupts)
    {
        string path = parsed.GetValue(file)!;
        var run = new StoredRun(path, Terminal.Warn);
        (RunConfig config, PayloadFile? payload, MetricsRow row) = run.Find(number);
        var guard = new OutputGuard(parsed.GetValue(force), [path, run.RecordPath, payload?.Path, .. config.Inputs]);
        string? svg = parsed.GetValue(plot);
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

        FrameSnapshot snapshot = await Replay.RunAsync(config, payload, row, path);
        if (svg is not null)
        {
            interrupts.BeginOutput();
            guard.WriteText(svg, FramePlot.Svg(snapshot));
        }

        return parsed.GetValue(json)
            ? FrameReport.Json(snapshot).ToJsonString() + "\n"
            : Messages.Table(FrameReport.Facts(snapshot).Append(("Replay", "matches the recorded row")));
    }
}
