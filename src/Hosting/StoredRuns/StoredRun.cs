using GhcLink.Analysis;

namespace GhcLink.Hosting;

/// <summary>A metrics file, with the record of its run if that is beside it.</summary>
internal sealed class StoredRun(string path, Action<string> warn)
{
    /// <summary>By default a frame is in outage when its SNR would give more than this BER.</summary>
    private const double OutageBer = 1e-3;

    public string RecordPath { get; } = RunRecord.PathBeside(path);

    public InspectReport Summarise(int worstCount, double? outageDb)
    {
        double? Threshold(LinkSettings settings) => outageDb ?? DefaultOutageDb(settings);

        using var reader = new MetricsReader(path, warn);
        MetricsRow? first = reader.Next();
        RunConfig? config = StoredSettings();
        BadInput.ThrowIf(
            config is not null && first is not null && config.Link.IsCoded != first.Value.Block.HasValue,
            path,
            $"its rows and {RecordPath} differ on whether the link was coded; move that record away"
        );
        var summary = new MetricsSummary(config ?? Assumed(first), worstCount, Threshold);
        for (MetricsRow? row = first; row is not null; row = reader.Next())
        {
            summary.Add(row.Value);
        }

        BadInput.ThrowIf(summary.Frames == 0, path, "holds no rows");
        double?[] thresholds = [.. summary.Segments.Latest.Select(segment => Threshold(segment.Settings)).Distinct()];
        return new InspectReport(summary, config, thresholds is [double only] ? only : null);
    }

    /// <summary>What <see cref="Replay"/> needs to make a frame again.</summary>
    public (RunConfig Config, PayloadFile? Payload, MetricsRow Row) Find(long frame)
    {
        using var reader = new MetricsReader(path, _ => { });
        BadInput.ThrowIf(
            !File.Exists(RecordPath),
            path,
            $"replay needs the run's settings, {RecordPath}, which are not there"
        );
        RunRecord record = RunRecord.Read(RecordPath);
        try
        {
            RunConfig config = record.Config.Build(_ => { }, lastFrame: frame);
            MetricsRow? row = reader.Find(frame);
            BadInput.ThrowIf(row is null, "--frame", $"{path} has no row for frame {frame}");
            return (
                config with
                {
                    Link = config.Link with { ModelVersion = record.Version },
                },
                record.Payload,
                row!.Value
            );
        }
        catch (InvalidInputException error)
            when (error.InnerException is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InvalidInputException(path, $"replay needs {error.Place}, which is gone", error);
        }
    }

    /// <summary>Null for a coded link, where each frame's MCS decides.</summary>
    private static double? DefaultOutageDb(LinkSettings settings) =>
        settings.IsCoded
            ? null
            : BerTheory.SnrFor(OutageBer, snr => BerTheory.Awgn(Constellation.Qam(settings.Qam), snr));

    /// <summary>The default settings, with what a coded first row tells of its link.</summary>
    private RunConfig Assumed(MetricsRow? first)
    {
        if (first is not { Block: BlockMetrics block } row)
        {
            return new RunConfig();
        }

        (int table, int symbols) = CodedRow.Format((int)row[FrameField.Bits], block)
            ?? throw new InvalidInputException(path, "the first row's mcs, bits and block_bits fit no MCS table");
        warn($"going by the first row, the figures take MCS table {table} and frames of {symbols} symbols");
        return new RunConfig { Link = new() { Mcs = block.Mcs, McsTable = table, FrameSymbols = symbols } };
    }

    /// <summary>A summary can do without the settings, so here their loss is only a warning.</summary>
    private RunConfig? StoredSettings()
    {
        const string Assumed = "the BER's interval and the outage assume the default settings";
        if (!File.Exists(RecordPath))
        {
            warn($"no settings are stored beside the metrics, so {Assumed}");
            return null;
        }

        ConfigFile stored = RunRecord.Read(RecordPath).Config;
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
            warn($"{error.ToolMessage}; {Assumed}");
            return null;
        }
    }
}
