using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace GhcLink.Pipeline;

/// <summary>
/// Publishes a link on the <see cref="Link.MeterName"/> meter. Counters are exact and move ten times a second;
/// histograms see the frames that are timed. With no listener it does next to nothing.
/// </summary>
internal sealed class LinkTelemetry(string? name, Func<StageLoad[]> loads, Pacer pacer)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);
    private static readonly Meter Meter = new(Link.MeterName, ProductVersion.Text);

    private static readonly Counter<long> Frames = Counter("frames", "{frame}", "Frames received"),
        Bits = Counter("bits", "bit", "Data bits received"),
        BitErrors = Counter("bit_errors", "bit", "Wrong bits"),
        SymbolErrors = Counter("symbol_errors", "{symbol}", "Wrong symbols"),
        LateFrames = Counter("late_frames", "{frame}", "Frames released late"),
        Blocks = Counter("blocks", "{block}", "First transmissions"),
        BlockErrors = Counter("block_errors", "{block}", "First transmissions that failed"),
        GivenUp = Counter("given_up_blocks", "{block}", "Blocks that failed their last transmission"),
        DeliveredBits = Counter("delivered_bits", "bit", "Bits of the blocks that got through");

    private static readonly Counter<double> BusyTime =
        Meter.CreateCounter<double>("ghclink.stage.busy_time", "s", "Time spent in a stage");

    private static readonly Gauge<int> QueueDepth =
        Meter.CreateGauge<int>("ghclink.stage.queue_depth", "{frame}", "Frames waiting");

    private static readonly Histogram<double>
        Snr = Histogram("snr", "dB", "SNR after combining",
            [-10, -5, 0, 5, 10, 12.5, 15, 17.5, 20, 22.5, 25, 30, 35, 40, 50]),
        Evm = Histogram("evm", "%", "Error vector magnitude", [0.5, 1, 2, 3.5, 5, 8, 12.5, 17.5, 25, 50, 100]),
        Latency = Histogram("latency", "s", "Time through the link",
            [2e-6, 5e-6, 1e-5, 2e-5, 5e-5, 1e-4, 2e-4, 5e-4, 1e-3, 1e-2, 0.1, 1]),
        Mcs = Histogram("mcs", "{index}", "MCS of first transmissions",
            [.. Enumerable.Range(0, Coding.Mcs.Table(1).Count).Select(row => (double)row)]),
        Iterations = Histogram("iterations", "{iteration}", "Iterations of the decoder",
            [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 50, 100, 200]);

    private static readonly ConcurrentDictionary<string, Histogram<double>> Custom = new();

    private readonly KeyValuePair<string, object?>[] tags = name is null ? [] : [new("link", name)];
    private (long Frames, long Bits, long BitErrors, long SymbolErrors) pending;
    private BlockCounts? blocks;
    private long publishedLateFrames;
    private StageLoad[]? publishedLoads;
    private long publishedAt;

    public void Add(in FrameMetrics metrics, bool timed)
    {
        pending.Frames++;
        pending.Bits += metrics.Bits;
        pending.BitErrors += metrics.BitErrors;
        pending.SymbolErrors += metrics.SymbolErrors;
        if (metrics.Block is BlockMetrics block)
        {
            blocks = blocks.GetValueOrDefault() + BlockCounts.Of(block);
        }

        if (!timed)
        {
            return;
        }

        if (Snr.Enabled || Evm.Enabled || Latency.Enabled)
        {
            Snr.Record(metrics.SnrDb, tags);
            Evm.Record(metrics.EvmPercent, tags);
            Latency.Record(metrics.LatencyUs * 1e-6, tags);
        }

        if (metrics.Block is BlockMetrics decoded)
        {
            Iterations.Record(decoded.Iterations, tags);
        }

        if (metrics.Block is { Transmission: 1 } first)
        {
            Mcs.Record(first.Mcs, tags);
        }

        foreach ((string metric, double value) in metrics.Custom.Entries)
        {
            if (double.IsFinite(value))
            {
                Custom
                    .GetOrAdd(metric, key => Meter.CreateHistogram<double>($"ghclink.custom.{key}"))
                    .Record(value, tags);
            }
        }

        if (Stopwatch.GetElapsedTime(publishedAt) >= Interval)
        {
            Publish();
        }
    }

    public void Publish()
    {
        long late = pacer.LateItems;
        Frames.Add(pending.Frames, tags);
        Bits.Add(pending.Bits, tags);
        BitErrors.Add(pending.BitErrors, tags);
        SymbolErrors.Add(pending.SymbolErrors, tags);
        LateFrames.Add(late - publishedLateFrames, tags);
        if (blocks is BlockCounts coded)
        {
            Blocks.Add(coded.Firsts, tags);
            BlockErrors.Add(coded.FirstsFailed, tags);
            GivenUp.Add(coded.GivenUp, tags);
            DeliveredBits.Add(coded.DeliveredBits, tags);
        }

        pending = default;
        blocks = null;
        publishedLateFrames = late;
        publishedAt = Stopwatch.GetTimestamp();
        if (BusyTime.Enabled || QueueDepth.Enabled)
        {
            StageLoad[] now = loads();
            for (int i = 0; i < now.Length; i++)
            {
                ReadOnlySpan<KeyValuePair<string, object?>> stage = [.. tags, new("stage", now[i].Name)];
                BusyTime.Add(now[i].BusySeconds - (publishedLoads?[i].BusySeconds ?? 0), stage);
                QueueDepth.Record(now[i].QueueDepth, stage);
            }

            publishedLoads = now;
        }
    }

    private static Counter<long> Counter(string name, string unit, string help) =>
        Meter.CreateCounter<long>($"ghclink.{name}", unit, help);

    private static Histogram<double> Histogram(string name, string unit, string help, double[] buckets) =>
        Meter.CreateHistogram<double>(
            $"ghclink.{name}",
            unit,
            help,
            null,
            new() { HistogramBucketBoundaries = buckets }
        );
}
