using System.Text.Json.Nodes;
using GhcLink.IO;
using GhcLink.Pipeline;

namespace GhcLink.Cli;

/// <summary>A metrics file's summary, in words or as JSON.</summary>
/// <param name="summary">The totals.</param>
/// <param name="config">The run's settings, if they were found.</param>
/// <param name="outageDb">The outage threshold; null if it changed with the QAM order.</param>
internal sealed class InspectReport(MetricsSummary summary, RunConfig? config, double? outageDb)
{
    private const int PrecodersListed = 8;

    private static readonly (string Name, double Share)[] Latencies =
    [
        ("p50", 0.5),
        ("p90", 0.9),
        ("p99", 0.99),
        ("p99.9", 0.999),
        ("max", 1),
    ];

    private static readonly FrameField[] WorstFields =
    [
        FrameField.Frame,
        FrameField.BitErrors,
        FrameField.Bits,
        FrameField.SnrDb,
        FrameField.SelectionLossDb,
        FrameField.Precoder,
        FrameField.BestPrecoder,
    ];

    private readonly SegmentLog segments = summary.Segments;

    private double MeanBurst => (double)summary.FramesWithErrors / Math.Max(1, summary.Bursts);

    public string Text()
    {
        BerEstimate ber = segments.Total.Estimate();
        var used = summary
            .PrecoderUse.Index()
            .Where(entry => entry.Item > 0)
            .OrderByDescending(entry => entry.Item)
            .ToList();
        (string, string?)[] rows =
        [
            ("Link", config is null ? null : Describe.Link(config.Link)),
            (
                "Frames",
                $"{summary.Frames:N0}, from {summary.FirstFrame} to {summary.LastFrame}"
                    + (summary.Breaks > 0 ? $"; gaps or jumps: {summary.Breaks:N0}" : "")
            ),
            ("Bits", $"{ber.Bits:N0}, of which {ber.Errors:N0} wrong"),
            ("BER", Describe.Ber(ber)),
            (
                "Payload",
                summary.DamagedFrames is long damaged ? $"{damaged:N0} frames damaged, {Share(damaged)}" : null
            ),
            (
                "Outage",
                $"{Share(summary.OutageFrames)} of frames below "
                    + (outageDb is double db ? $"{db:0.0} dB" : "the SNR that their QAM order needs")
            ),
            (
                "Bursts",
                summary.Bursts == 0
                    ? "none"
                    : $"{summary.Bursts:N0} runs of frames with errors, {MeanBurst:0.0} frames on average; "
                        + $"the longest is {summary.LongestBurst.Frames:N0} from frame {summary.LongestBurst.From}"
            ),
            ("Latency", string.Join(", ", Latencies.Select(each => $"{each.Name} {Latency(each.Share):0.0} us"))),
            (
                "Precoders",
                summary.Tracked.Frames == summary.Frames
                ? $"a tracked beam, with {100 * summary.Tracked.ShareSum / summary.Frames:0}% of the power on average"
                : string.Join(", ", used.Take(PrecodersListed).Select(entry => $"#{entry.Index} {Share(entry.Item)}"))
                    + (used.Count > PrecodersListed ? $" and {used.Count - PrecodersListed} more" : "")
                    + $"; the best one in {Share(summary.BestPrecoderFrames)} of frames"
            ),
        ];
        string table = Terminal.Table(
            rows.Where(row => row.Item2 is not null)
                .Select(row => (row.Item1, row.Item2!))
                .Concat(summary.Custom.All.Select(metric => (metric.Name, Spread(metric.Total))))
                .Concat(Describe.Segments(segments.Latest))
        );
        return summary.Worst.Any()
            ? $"{table}\nWorst frames (--frame N --plot FILE.svg shows one)\n{WorstTable()}"
            : table;
    }

    public string Json()
    {
        JsonObject json = RunSummary.AddBer(
            new JsonObject
            {
                ["frames"] = summary.Frames,
                ["first_frame"] = summary.FirstFrame,
                ["last_frame"] = summary.LastFrame,
                ["gaps"] = summary.Breaks,
            },
            segments.Total.Estimate()
        );
        json["symbol_errors"] = summary.SymbolErrors;
        json["damaged_frames"] = summary.DamagedFrames;
        json["outage"] = (double)summary.OutageFrames / summary.Frames;
        json["outage_snr_db"] = outageDb;
        json["bursts"] = new JsonObject
        {
            ["count"] = summary.Bursts,
            ["mean_frames"] = MeanBurst,
            ["longest_frames"] = summary.LongestBurst.Frames,
            ["longest_from"] = summary.Bursts > 0 ? summary.LongestBurst.From : null,
        };
        json["latency_us"] = new JsonObject(
            Latencies.Select(each => KeyValuePair.Create(each.Name, (JsonNode?)Math.Round(Latency(each.Share), 3)))
        );
        json["precoder_use"] = new JsonArray([
            .. summary
                .PrecoderUse.Take(summary.PrecoderUse.LastIndexOfAnyExcept(0) + 1)
                .Select(count => (JsonNode)count),
        ]);
        json["custom"] = new JsonObject(
            summary.Custom.All.Select(metric =>
                KeyValuePair.Create<string, JsonNode?>(
                    metric.Name,
                    new JsonObject
                    {
                        ["frames"] = metric.Total.Frames,
                        ["mean"] = double.IsFinite(metric.Total.Mean) ? metric.Total.Mean : null,
                        ["min"] = metric.Total.Min,
                        ["max"] = metric.Total.Max,
                    }
                )
            )
        );
        json["segments"] = RunSummary.Segments(segments.Latest);
        json["worst"] = new JsonArray([
            .. summary.Worst.Select(row => new JsonObject(
                WorstFields
                    .Select(field => KeyValuePair.Create(field.Name, FrameReport.Number(row[field])))
                    .Concat(row.Custom.Select(metric => KeyValuePair.Create(metric.Key, (JsonNode?)metric.Value)))
            )),
        ]);
        return json.ToJsonString() + "\n";
    }

    private string Spread(CustomTotal total) =>
        $"mean {total.Mean:G6}, from {total.Min:G6} to {total.Max:G6}"
        + (total.Frames < summary.Frames ? $", in {total.Frames:N0} frames" : "");

    private string WorstTable()
    {
        string[] custom = [.. summary.Custom.All.Select(metric => metric.Name)];
        string[] names = [.. WorstFields.Select(field => field.Name), .. custom];
        IEnumerable<string> Cells(MetricsRow row) =>
            WorstFields
                .Select(field => row[field].ToString(field.Decimals > 0 ? "0.00" : "0"))
                .Concat(custom.Select(name => row.Custom.TryGetValue(name, out double value) ? $"{value:G6}" : "-"));
        int Width(int column) =>
            Math.Max(column == 0 || column >= WorstFields.Length ? 14 : 8, names[column].Length + 2);
        string Line(IEnumerable<string> cells) =>
            string.Concat(cells.Select((cell, i) => cell.PadLeft(Width(i)))) + "\n";
        return Line(names) + string.Concat(summary.Worst.Select(row => Line(Cells(row))));
    }

    private double Latency(double share) => share < 1 ? summary.LatencyUs.At(share) : summary.LatencyUs.Max;

    private string Share(long frames) => $"{100.0 * frames / summary.Frames:0.0}%";
}
