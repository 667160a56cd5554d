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
    internal static readonly Meter Meter = new(Link.MeterName, ProductVersion.Text);
    private static readonly Counter<long> Frames = Meter.CreateCounter<long>(
        "ghclink.frames",
        "{frame}",
        "Frames received"
    );
    private static readonly Counter<long> Bits = Meter.CreateCounter<long>("ghclink.bits", "bit", "Data bits received");
    private static readonly Counter<long> BitErrors = Meter.CreateCounter<long>(
        "ghclink.bit_errors",
        "bit",
        "Wrong bits"
    );
    private static readonly Counter<long> SymbolErrors = Meter.CreateCounter<long>(
        "ghclink.symbol_errors",
        "{symbol}",
        "Wrong symbols"
    );
    private static readonly Counter<long> LateFrames = Meter.CreateCounter<long>(
        "ghclink.late_frames",
        "{frame}",
        "Frames released late"
    );
    private static readonly Counter<double> BusyTime = Meter.CreateCounter<double>(
        "ghclink.stage.busy_time",
        "s",
        "Time spent in a stage"
    );
    private static readonly Gauge<int> QueueDepth = Meter.CreateGauge<int>(
        "ghclink.stage.queue_depth",
        "{frame}",
        "Frames waiting"
    );

    private static readonly Histogram<double> Snr = Histogram(
        "ghclink.snr",
        "dB",
        "SNR after combining",
        [-10, -5, 0, 5, 10, 12.5, 15, 17.5, 20, 22.5, 25, 30, 35, 40, 50]
    );

    private static readonly Histogram<double> Evm = Histogram(
        "ghclink.evm",
        "%",
        "Error vector magnitude",
        [0.5, 1, 2, 3.5, 5, 8, 12.5, 17.5, 25, 50, 100]
    );

    private static readonly Histogram<double> Latency = Histogram(
        "ghclink.latency",
        "s",
        "Time through the link",
        [2e-6, 5e-6, 1e-5, 2e-5, 5e-5, 1e-4, 2e-4, 5e-4, 1e-3, 1e-2, 0.1, 1]
    );

    private static readonly ConcurrentDictionary<string, Histogram<double>> Custom = new();

    private readonly KeyValuePair<string, object?>[] tags = name is null ? [] : [new("link", name)];
    private (long Frames, long Bits, long BitErrors, long SymbolErrors) pending;
    private BlockTelemetry? blocks;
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
            (blocks ??= new BlockTelemetry(tags)).Add(block, timed);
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
        blocks?.Publish();
        (pending, publishedLateFrames, publishedAt) = (default, late, Stopwatch.GetTimestamp());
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

    internal static Histogram<double> Histogram(string name, string unit, string description, double[] buckets) =>
        Meter.CreateHistogram(
            name,
            unit,
            description,
            null,
            new InstrumentAdvice<double> { HistogramBucketBoundaries = buckets }
        );
}
