using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using GhcLink.IO;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Pipeline;

[Collection(nameof(Alone))]
public sealed class TelemetryTests
{
    [Fact]
    public async Task The_meter_agrees_with_the_summary()
    {
        Dictionary<string, List<double>> seen = [];
        HashSet<string> stages = [];
        void Record(Instrument instrument, double value, ReadOnlySpan<KeyValuePair<string, object?>> tags)
        {
            (seen.GetValueOrDefault(instrument.Name) ?? (seen[instrument.Name] = [])).Add(value);
            stages.UnionWith(tags.ToArray().Select(tag => $"{tag.Key}={tag.Value}"));
        }

        using MeterListener listener = Listen(Record);

        var link = new Link(new() { SnrDb = 10 }, new() { Frames = 200, Paced = true });
        List<FrameMetrics> rows = await link.MetricsAsync();

        Assert.Equal(
            [
                200,
                200 * 4096,
                rows.Sum(row => row.BitErrors),
                rows.Sum(row => row.SymbolErrors),
                link.Status.LateFrames,
            ],
            ((string[])["frames", "bits", "bit_errors", "symbol_errors", "late_frames"]).Select(name =>
                seen[$"ghclink.{name}"].Sum()
            )
        );
        Assert.Equal(rows.Select(row => row.SnrDb), seen["ghclink.snr"]);
        Assert.Equal(rows.Select(row => row.EvmPercent), seen["ghclink.evm"]);
        Assert.Equal(200, seen["ghclink.latency"].Count);
        Assert.Equal(link.Status.Stages.Sum(stage => stage.BusySeconds), seen["ghclink.stage.busy_time"].Sum(), 1e-9);
        Assert.NotEmpty(seen["ghclink.stage.queue_depth"]);
        Assert.Equal(link.Status.Stages.Select(stage => $"stage={stage.Name}").Order(), stages.Order());
    }

    [Fact]
    public async Task The_meter_counts_the_blocks_of_a_coded_link()
    {
        Dictionary<string, double> sums = [];
        using MeterListener listener = Listen(
            (instrument, value, _) => sums[instrument.Name] = sums.GetValueOrDefault(instrument.Name) + value
        );
        var settings = new LinkSettings { SnrDb = 6, Mcs = 16, Harq = 2, FrameSymbols = 128 };
        var link = new Link(settings, new() { Frames = 200, Paced = true });
        List<FrameMetrics> rows = await link.MetricsAsync();

        BlockSummary blocks = link.Status.Blocks!;
        Assert.True(blocks.GivenUp > 0);
        Assert.Equal(
            [blocks.Blocks, blocks.BlockErrors, blocks.GivenUp, blocks.DeliveredBits, 16 * blocks.Blocks],
            ((string[])["blocks", "block_errors", "given_up_blocks", "delivered_bits", "mcs"]).Select(name =>
                sums[$"ghclink.{name}"]
            )
        );
        Assert.Equal(rows.Sum(row => row.Block!.Value.Iterations), sums["ghclink.iterations"]);
    }

    [Fact]
    public async Task Named_links_have_series_of_their_own_which_hold_their_stages_metrics()
    {
        ConcurrentDictionary<(string Instrument, object? Link), double> sums = [];
        void Record(Instrument instrument, double value, ReadOnlySpan<KeyValuePair<string, object?>> tags) =>
            sums.AddOrUpdate(
                (instrument.Name, tags.ToArray().SingleOrDefault(tag => tag.Key == "link").Value),
                value,
                (_, sum) => sum + value
            );
        using MeterListener listener = Listen(Record);

        Task Run(string name, int frames) =>
            new Link(options: new() { Name = name, Frames = frames })
                .InsertAfter(LinkStage.Noise, Stage.From<Frame>(frame => frame.SetMetric("two", 2)))
                .RunAsync();
        await Task.WhenAll(Run("up", 30), Run("down", 50));

        Assert.Equal((30, 50), (sums[("ghclink.frames", "up")], sums[("ghclink.frames", "down")]));
        Assert.Equal((60, 100), (sums[("ghclink.custom.two", "up")], sums[("ghclink.custom.two", "down")]));
        Assert.DoesNotContain(sums.Keys, series => series.Link is null);
    }

    [Theory, InlineData(PredictorKind.None), InlineData(PredictorKind.Wiener), InlineData(PredictorKind.Adaptive)]
    [Trait("Speed", "Slow")]
    public async Task In_steady_state_a_frame_allocates_nothing(PredictorKind predictor)
    {
        bool everythingOn = predictor != PredictorKind.None;
        const int WarmUp = 50_000,
            Stretch = 50_000,
            Frames = 4 * Stretch;
        LinkSettings settings = everythingOn
            ? new()
            {
                Codebook = predictor == PredictorKind.Wiener ? "ghc-weighted" : "ghc-tracking",
                Csi = CsiMode.Pilots,
                Predictor = predictor,
                SoftOutput = true,
                FeedbackBer = 0.01,
            }
            : new();
        using var writer = new MetricsWriter(Stream.Null, MetricsFormat.JsonLines) { WithChannel = everythingOn };
        var allocated = new List<long>(capacity: 8);
        await new Link(settings with { FrameSymbols = 64 }, new() { Frames = WarmUp + Frames + 1, Threads = 2 })
            .Observe(writer.Write)
            .Observe(
                (in metrics, _) =>
                {
                    if (metrics.Frame >= WarmUp && metrics.Frame % Stretch == 0)
                    {
                        allocated.Add(GC.GetTotalAllocatedBytes(precise: true));
                    }
                }
            )
            .RunAsync();

        // The smallest object is 24 bytes, and would show in every stretch. The test runner's own bursts do not.
        Assert.InRange(allocated.Skip(1).Zip(allocated, (after, before) => after - before).Min(), 0, 4 * Stretch);
    }

    private static MeterListener Listen(Action<Instrument, double, ReadOnlySpan<KeyValuePair<string, object?>>> record)
    {
        var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, self) =>
        {
            if (instrument.Meter.Name == Link.MeterName)
            {
                self.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((instrument, value, tags, _) => record(instrument, value, tags));
        listener.SetMeasurementEventCallback<int>((instrument, value, tags, _) => record(instrument, value, tags));
        listener.SetMeasurementEventCallback<double>((instrument, value, tags, _) => record(instrument, value, tags));
        listener.Start();
        return listener;
    }
}
