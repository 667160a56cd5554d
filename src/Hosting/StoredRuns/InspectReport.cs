using System.Collections.Immutable;

namespace GhcLink.Hosting;

/// <summary>A metrics file's summary, in words or as JSON.</summary>
/// <param name="summary">The totals.</param>
/// <param name="config">The run's settings, if they were found.</param>
/// <param name="outageDb">The outage threshold; null if it changed with the QAM order or follows the MCS.</param>
internal sealed class InspectReport(MetricsSummary summary, RunConfig? config, double? outageDb)
{
    private const int Listed = 8;

    private static readonly (string Name, double Share)[] Latencies =
    [
        ("p50", 0.5),
        ("p90", 0.9),
        ("p99", 0.99),
        ("p99.9", 0.999),
        ("max", 1),
    ];

    private readonly SegmentLog segments = summary.Segments;

    private bool IsCoded => segments.Blocks.Counts.Frames > 0;

    private WorstFrames Worst => new(summary, IsCoded);

    private double MeanBurst => (double)summary.FramesWithErrors / Math.Max(1, summary.Bursts);

    private double MeanBeamShare => summary.Tracked.ShareSum / summary.Frames;

    public string Text()
    {
        BerEstimate ber = segments.Total.Estimate();
        (string, string?)[] rows =
        [
            ("Link", config is null ? null : Describe.Link(config.Link)),
            (
                "Frames",
                $"{summary.Frames:N0}, from {summary.FirstFrame} to {summary.LastFrame}"
                    + (summary.Breaks > 0 ? $"; gaps or jumps: {summary.Breaks:N0}" : "")
            ),
            ("Bits", $"{ber.Bits:N0}, of which {ber.Errors:N0} wrong"),
            Describe.BerRow(ber, IsCoded),
            .. DescribeBlocks.Rows(Blocks()),
            ("MCS use", summary.McsUse.Sum() > 0 ? Commonest(summary.McsUse) : null),
            (
                "Payload",
                summary.DamagedFrames is not long damaged ? null
                : IsCoded ? $"{damaged:N0} blocks damaged"
                : $"{damaged:N0} frames damaged, {Share(damaged)}"
            ),
            (
                "Outage",
                $"{Share(summary.OutageFrames)} of frames below "
                    + (
                        outageDb is double db ? $"{db:0.0} dB"
                        : IsCoded ? "the capacity limit of their block"
                        : "the SNR that their QAM order needs"
                    )
            ),
            (
                "Bursts",
                summary.Bursts == 0
                    ? "none"
                    : $"{summary.Bursts:N0} runs of frames with {(IsCoded ? "failed blocks" : "errors")}, "
                        + $"{MeanBurst:0.0} frames on average; "
                        + $"the longest is {summary.LongestBurst.Frames:N0} from frame {summary.LongestBurst.From}"
            ),
            ("Latency", string.Join(", ", Latencies.Select(each => $"{each.Name} {Latency(each.Share):0.0} us"))),
            (
                "Precoders",
                config is not null && !DescribeWaveform.HasPrecoder(config.Link) ? null
                : summary.Tracked.Frames == summary.Frames
                    ? $"a tracked beam, with {100 * MeanBeamShare:0}% of the power on average"
                : (config is null ? "" : DescribeWaveform.WhichSubband(config.Link))
                    + $"{Commonest(summary.PrecoderUse)}; the best one in {Share(summary.BestPrecoderFrames)} of frames"
            ),
        ];
        string table = Messages.Table(
            rows.Where(row => row.Item2 is not null)
                .Select(row => (row.Item1, row.Item2!))
                .Concat(summary.Custom.All.Select(metric => (metric.Name, Spread(metric.Total))))
                .Concat(Describe.Segments(segments.Latest))
        );
        return summary.Worst.Any()
            ? $"{table}\nWorst frames (--frame N --plot FILE.svg shows one)\n{Worst.Table()}"
            : table;
    }

    public string Json()
    {
        JsonObject json = LinkJson.AddBer(
            new JsonObject
            {
                ["frames"] = summary.Frames,
                ["first_frame"] = summary.FirstFrame,
                ["last_frame"] = summary.LastFrame,
                ["gaps"] = summary.Breaks,
            },
            segments.Total.Estimate()
        );
        if (IsCoded)
        {
            LinkJson.AddBlocks(json, Blocks())["mcs_use"] = Counts(summary.McsUse);
        }

        foreach ((_, CustomTotal layers) in summary.Custom.All.Where(each => each.Name == FrameField.Layers.Name))
        {
            LinkJson.AddLayers(json, config?.Link.Layers is null ? null : layers.Mean);
        }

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
        json["precoder_use"] = Counts(summary.PrecoderUse);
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
        json["segments"] = LinkJson.Segments(Segments());
        json["worst"] = Worst.Json();
        return json.ToJsonString() + "\n";
    }

    private string Spread(CustomTotal total) =>
        $"mean {total.Mean:G6}, from {total.Min:G6} to {total.Max:G6}"
        + (total.Frames < summary.Frames ? $", in {total.Frames:N0} frames" : "");

    /// <summary>Without the run's settings, the rows tell how long a frame is and whether the MCS moved.</summary>
    private BlockSummary? Blocks()
    {
        LinkSettings settings = segments.Latest[^1].Settings;
        if (config is not null)
        {
            return segments.Blocks.Summary(settings, config.Run.SampleRate);
        }

        BlockTally tally = segments.Blocks with { Adapts = summary.McsUse.Count(blocks => blocks > 0) > 1 };
        return tally.Summary(settings, settings.FrameSamples / summary.FrameSeconds);
    }

    /// <summary>A lone segment is the whole run, whose blocks may have been worked out from the rows.</summary>
    private ImmutableList<SegmentSummary> Segments() =>
        config is null ? [segments.Latest[0] with { Blocks = Blocks() }] : segments.Latest;

    /// <summary>The entries used most, with their shares.</summary>
    private static string Commonest(long[] use)
    {
        var used = use.Index().Where(entry => entry.Item > 0).OrderByDescending(entry => entry.Item).ToList();
        return string.Join(
                ", ",
                used.Take(Listed).Select(each => $"#{each.Index} {100.0 * each.Item / use.Sum():0.0}%")
            ) + (used.Count > Listed ? $" and {used.Count - Listed} more" : "");
    }

    private static JsonArray Counts(long[] use) =>
        [.. use.Take(use.LastIndexOfAnyExcept(0) + 1).Select(count => (JsonNode)count)];

    private double Latency(double share) => share < 1 ? summary.LatencyUs.At(share) : summary.LatencyUs.Max;

    private string Share(long frames) => $"{100.0 * frames / summary.Frames:0.0}%";
}
