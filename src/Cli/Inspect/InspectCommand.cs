using System.CommandLine;
using GhcLink.Analysis;
using GhcLink.IO;
using GhcLink.Pipeline;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

internal sealed class InspectCommand : Command
{
    /// <summary>By default a frame is in outage when its SNR would give more than this BER.</summary>
    private const double OutageBer = 1e-3;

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
        SetAction(
            async (parsed, _) =>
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
        );
    }

    private string Summarise(ParseResult parsed)
    {
        string path = parsed.GetValue(file)!;
        int worstCount = parsed.Get(worst, Quantity.Int32) ?? 5;
        BadInput.ThrowIfOutside("--worst", worstCount, 0, 100_000);
        double? outageDb = parsed.Get(outage, Quantity.Decibels);
        double? Threshold(LinkSettings settings) => outageDb ?? DefaultOutageDb(settings);

        using var reader = new MetricsReader(path, Terminal.Warn);
        MetricsRow? first = reader.Next();
        RunConfig? config = StoredSettings(path);
        BadInput.ThrowIf(
            config is not null && first is not null && config.Link.IsCoded != first.Value.Block.HasValue,
            path,
            $"its rows and {RunRecord.PathBeside(path)} differ on whether the link was coded; move that record away"
        );
        var summary = new MetricsSummary(config ?? Assumed(first, path), worstCount, Threshold);
        for (MetricsRow? row = first; row is not null; row = reader.Next())
        {
            summary.Add(row.Value);
        }

        BadInput.ThrowIf(summary.Frames == 0, path, "holds no rows");
        double?[] thresholds = [.. summary.Segments.Latest.Select(segment => Threshold(segment.Settings)).Distinct()];
        var report = new InspectReport(summary, config, thresholds is [double only] ? only : null);
        return parsed.GetValue(json) ? report.Json() : report.Text();
    }

    /// <summary>Null for a coded link, where each frame's MCS decides.</summary>
    private static double? DefaultOutageDb(LinkSettings settings) =>
        settings.IsCoded
            ? null
            : BerTheory.SnrFor(OutageBer, snr => BerTheory.Awgn(Constellation.Qam(settings.Qam), snr));

    /// <summary>The default settings, with what a coded first row tells of its link.</summary>
    private static RunConfig Assumed(MetricsRow? first, string path)
    {
        if (first is not { Block: BlockMetrics block } row)
        {
            return new RunConfig();
        }

        (int table, int symbols) = CodedRow.Format((int)row[FrameField.Bits], block)
            ?? throw new InvalidInputException(path, "the first row's mcs, bits and block_bits fit no MCS table");
        Terminal.Warn($"going by the first row, the figures take MCS table {table} and frames of {symbols} symbols");
        return new RunConfig { Link = new() { Mcs = block.Mcs, McsTable = table, FrameSymbols = symbols } };
    }

    /// <summary>A summary can do without the settings, so here their loss is only a warning.</summary>
    private static RunConfig? StoredSettings(string path)
    {
        const string Assumed = "the BER's interval and the outage assume the default settings";
        string record = RunRecord.PathBeside(path);
        if (!File.Exists(record))
        {
            Terminal.Warn($"no settings are stored beside the metrics, so {Assumed}");
            return null;
        }

        ConfigFile stored = RunRecord.Read(record).Config;
        try
        {
            // Reading a whole trace would say nothing about the rows.
            stored.Values.Remove("channel-trace", out SettingValue? trace);
            RunConfig config = stored.Build(_ => { });
            return trace is null
                ? config
                : config with
                {
                    Link = config.Link with
                    {
                        ChannelGroup = config.Link.ChannelGroup with { ChannelTrace = trace.Text },
                    },
                };
        }
        catch (InvalidInputException error)
        {
            Terminal.Warn($"{error.ToolMessage}; {Assumed}");
            return null;
        }
    }

    private async Task<string> ReplayAsync(ParseResult parsed, long number, Interrupts interrupts)
    {
        string path = parsed.GetValue(file)!,
            recordPath = RunRecord.PathBeside(path);
        using var reader = new MetricsReader(path, _ => { });
        BadInput.ThrowIf(
            !File.Exists(recordPath),
            path,
            $"replay needs the run's settings, {recordPath}, which are not there"
        );
        RunRecord record = RunRecord.Read(recordPath);
        RunConfig config = BuildForReplay(record.Config, number, path);
        MetricsRow row =
            reader.Find(number) ?? throw new InvalidInputException("--frame", $"{path} has no row for frame {number}");

        var guard = new OutputGuard(parsed.GetValue(force), [path, recordPath, record.Payload?.Path, .. config.Inputs]);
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

        FrameSnapshot snapshot = await Replay.RunAsync(config, record.Payload, row, path);
        if (svg is not null)
        {
            interrupts.BeginOutput();
            guard.WriteText(svg, FramePlot.Svg(snapshot));
        }

        return parsed.GetValue(json)
            ? FrameReport.Json(snapshot).ToJsonString() + "\n"
            : Messages.Table(FrameReport.Facts(snapshot).Append(("Replay", "matches the recorded row")));
    }

    private static RunConfig BuildForReplay(ConfigFile stored, long frame, string path)
    {
        try
        {
            return stored.Build(_ => { }, lastFrame: frame);
        }
        catch (InvalidInputException error)
            when (error.InnerException is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InvalidInputException(path, $"replay needs {error.Place}, which is gone", error);
        }
    }
}
