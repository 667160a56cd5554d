using GhcLink.Feedback;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Pipeline;

public sealed class AdaptationTests
{
    private const int Top = 28;

    private static readonly LinkSettings Auto = TrackingTests.Best with
    {
        Mcs = LinkSettings.AutoMcs,
        FrameSymbols = 1024,
    };

    /// <summary>
    /// The curves fall by a factor of 2 or more in 0.1 dB, and 300 blocks measure a BLER of 0.1 to ±0.017.
    /// </summary>
    [Theory, InlineData(1), InlineData(2)]
    public async Task The_thresholds_are_where_this_decoder_has_a_BLER_of_a_tenth(int table)
    {
        foreach ((int mcs, double snrDb) in McsThresholds.Of(table).McsDb.Index())
        {
            var link = new LinkSettings
            {
                Fading = FadingKind.None,
                McsTable = table,
                Mcs = mcs,
                SnrDb = snrDb,
                Seed = 2,
            };
            Assert.InRange((await new Link(link, new RunOptions { Frames = 300 }).RunAsync()).Blocks!.Bler, 0.04, 0.18);
        }
    }

    [Theory, InlineData(0, 0.1), InlineData(7, 0.1), InlineData(14, 0.1), InlineData(7, 0.02), InlineData(7, 0.3)]
    [Trait("Speed", "Slow")]
    public async Task Below_the_top_mcs_it_holds_the_target(double snrDb, double target)
    {
        List<FrameMetrics> rows = await Links.MetricsAsync(
            Auto with
            {
                SnrDb = snrDb,
                TargetBler = target,
            },
            6000,
            start: 1000
        );
        double bler = rows.Count(row => !row.Block!.Value.Ok) / (double)rows.Count(row => row.Block!.Value.Mcs < Top);
        Plain.AssertRatio(target, bler, 0.2);
    }

    /// <summary>The link without the outage meets the same fades, and its goodput is the yardstick.</summary>
    [Theory]
    [InlineData(100, 0.03, -20, 1000, 1), InlineData(200, 0.01, -20, 400, 3), InlineData(100, 0.03, -20, 60, 1)]
    [InlineData(150, 0.03, 0, 300, 1)]
    public async Task Within_500_frames_of_an_outage_the_goodput_is_back(
        int delay,
        double target,
        double outageDb,
        int length,
        int outages
    )
    {
        int end = 2000 * outages + length;
        async Task<double> Goodput(bool withOutages)
        {
            var settings = new LinkSettings
            {
                Mcs = LinkSettings.AutoMcs,
                FrameSymbols = 256,
                SnrDb = 15,
                Delay = delay,
                TargetBler = target,
            };
            var link = new Link(settings, new RunOptions { Frames = end + 1500 });
            for (int start = 2000; withOutages && start < end; start += 2000)
            {
                link.Schedule(start, now => now with { SnrDb = outageDb })
                    .Schedule(start + length, now => now with { SnrDb = 15 });
            }

            return (await link.MetricsAsync()).Skip(end + 500).Sum(row => row.Block!.Value.DeliveredBits);
        }

        Assert.InRange(await Goodput(withOutages: true) / await Goodput(withOutages: false), 0.85, 1.15);
    }

    /// <summary>Slow fading makes its failures in bursts, which the loop must not take for outages.</summary>
    [Theory, InlineData(0.01, 0.03), InlineData(0.001, 0.03), InlineData(0.001, 0.1)]
    [Trait("Speed", "Slow")]
    public async Task With_a_long_delay_it_still_holds_the_target(double doppler, double target)
    {
        var settings = new LinkSettings
        {
            Mcs = LinkSettings.AutoMcs,
            FrameSymbols = 256,
            SnrDb = 12,
            Delay = 100,
            Doppler = doppler,
            TargetBler = target,
        };
        List<FrameMetrics> rows = await Links.MetricsAsync(settings, 50_000, start: 2000);
        Plain.AssertRatio(target, rows.Count(row => !row.Block!.Value.Ok) / (double)rows.Count, 0.2);
    }

    [Fact]
    public async Task At_7_dB_it_delivers_62_percent_of_the_capacity()
    {
        List<FrameMetrics> rows = await Links.MetricsAsync(Auto with { SnrDb = 7 }, 5000);
        double capacity = rows.Sum(row => 1024 * Math.Log2(1 + Math.Pow(10, row.SnrDb / 10)));
        Assert.InRange(rows.Sum(row => row.Block!.Value.DeliveredBits) / capacity, 0.62, 0.85);
    }

    /// <summary>Every link meets the same fades and noise.</summary>
    [Theory, InlineData(0), InlineData(10), InlineData(17), InlineData(20)]
    [Trait("Speed", "Slow")]
    public async Task It_delivers_at_least_what_the_fixed_mcs_around_its_mean_do(double snrDb)
    {
        async Task<BlockSummary> Run(int mcs) =>
            (
                await new Link(
                    Auto with
                    {
                        SnrDb = snrDb,
                        Mcs = mcs,
                    },
                    new RunOptions { Frames = 3000, StartFrame = 300 }
                ).RunAsync()
            ).Blocks!;
        BlockSummary auto = await Run(LinkSettings.AutoMcs);
        for (int mcs = (int)auto.MeanMcs - 3; mcs <= Math.Min(Top, auto.MeanMcs + 1); mcs++)
        {
            Assert.InRange((await Run(mcs)).SpectralEfficiency, 0, auto.SpectralEfficiency);
        }
    }

    [Fact]
    public async Task With_one_antenna_prediction_still_serves_the_CQI()
    {
        async Task<double> Efficiency(PredictorKind predictor) => (
                await new Link(
                    new()
                    {
                        Antennas = 1,
                        Mcs = LinkSettings.AutoMcs,
                        SnrDb = 15,
                        FrameSymbols = 256,
                        Predictor = predictor,
                    },
                    new() { Frames = 4000 }
                ).RunAsync()
            ).Blocks!.SpectralEfficiency;
        Assert.InRange(await Efficiency(PredictorKind.Adaptive) / await Efficiency(PredictorKind.None), 1.3, 3);
    }

    [Theory, InlineData(PredictorKind.None), InlineData(PredictorKind.Wiener)]
    public async Task The_outer_loop_holds_the_target_on_stale_reports_and_recovers_from_an_outage(
        PredictorKind predictor
    )
    {
        List<FrameMetrics> rows = await new Link(
            new()
            {
                Mcs = LinkSettings.AutoMcs,
                SnrDb = -30,
                Predictor = predictor,
                FrameSymbols = 256,
            },
            new() { Frames = 6000 }
        ).Schedule(1000, now => now with { SnrDb = 10 }).MetricsAsync();
        Assert.All(rows[..1000], row => Assert.Equal(0, row.Block!.Value.Mcs));
        Assert.InRange(rows[1020..1300].Average(row => row.Block!.Value.Mcs), 10, Top);
        Assert.InRange(rows[2000..].Average(row => row.Block!.Value.Ok ? 0.0 : 1), 0.08, 0.12);
    }
}
