using GhcLink.Analysis;
using GhcLink.Feedback;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Pipeline;

/// <summary>When ranks, precoders, CQIs and acknowledgements go back, and what they cost.</summary>
public sealed class ReportTests
{
    private static readonly LinkSettings Adapting = LayerLinkTests.Slots(
        4,
        4,
        LinkSettings.AutoLayers,
        "TDLA30",
        0.05
    ) with
    {
        Codebook = "nr",
        SubbandBlocks = 2,
        Csi = CsiMode.Pilots,
        Mcs = LinkSettings.AutoMcs,
        Harq = 4,
        Delay = 3,
        SnrDb = 12,
    };

    [Theory, InlineData(null), InlineData(2)]
    public async Task A_report_stands_until_the_next_with_the_damage_that_it_got(int? layers)
    {
        var link = new LinkSettings
        {
            Layers = layers,
            ReceiveAntennas = 2,
            Codebook = "dft",
            Delay = 3,
            Doppler = 0.1,
            FeedbackBer = 0.1,
        };
        List<FrameMetrics> every = await Links.MetricsAsync(link, 100),
            fifth = await Links.MetricsAsync(link with { ReportPeriod = 5 }, 100);
        Assert.All(fifth.Skip(3), frame =>
        {
            Assert.Equal((frame.Frame - 3) / 5 * 5, frame.FeedbackFrame);
            Assert.Equal(every[(int)frame.FeedbackFrame!.Value + 3].Precoder, frame.Precoder);
        });
    }

    /// <summary>Sounding takes 4 of a block's 144 elements. Ranks 1 and 2 report 3 + 3 · 2 and 4 + 3 bits.</summary>
    [Theory, InlineData(1, 1, 9 + 4 + 1), InlineData(2, 4, (7 + 4) / 4.0 + 1)]
    public async Task Sounding_and_every_bit_of_a_report_are_charged(int layers, int period, double bits)
    {
        var link = new Link(Adapting with { Layers = layers, ReportPeriod = period }, new RunOptions { Frames = 40 });
        link.Observe(
            (in _, frame) => Assert.Equal(6 * layers * (frame.Index % period == 0 ? 140 : 144), frame.SymbolCount)
        );
        LinkStatus status = await link.RunAsync();
        Assert.Equal((bits, layers), (status.FeedbackBits, status.MeanLayers));
        Assert.Equal(10 * Math.Log10(168 / (144 - 4.0 / period)), status.PilotOverheadDb, 0.01);
    }

    [Fact]
    public async Task Random_precoders_are_even_and_need_no_report_and_no_sounding()
    {
        var settings = new LinkSettings
        {
            Layers = 1,
            Codebook = "nr",
            Selector = SelectorKind.Random,
            Csi = CsiMode.Pilots,
        };
        LinkStatus status = await new Link(settings, new RunOptions { Frames = 6400 }).RunAsync();

        // A count of 200 has a standard deviation of 14.
        Assert.All(status.PrecoderUse, count => Assert.InRange(count, 150, 250));
        Assert.Equal((0, 6400 * (1024 - 16) * 4), (status.FeedbackBits, status.Ber.Bits));
    }

    [Theory, InlineData(8, 2), InlineData(2, 8), InlineData(0, 3)]
    public async Task A_block_is_sent_again_after_the_acknowledgement_s_own_delay(int delay, int ackDelay)
    {
        var settings = new LinkSettings
        {
            Mcs = 20,
            Harq = 2,
            SnrDb = 11,
            Delay = delay,
            AckDelay = ackDelay,
            Doppler = 0.05,
        };
        List<FrameMetrics> frames = await Links.MetricsAsync(settings, 200);
        Assert.InRange(frames.Count(frame => frame.Block!.Value.Transmission == 2), 20, 100);
        Assert.All(frames.Zip(frames.Skip(ackDelay)), pair =>
            Assert.Equal(pair.First.Block is { Ok: false, Transmission: 1 }, pair.Second.Block!.Value.Transmission == 2)
        );
        Assert.All(frames.Skip(delay), frame => Assert.Equal(frame.Frame - delay, frame.FeedbackFrame));
    }

    [Fact]
    public async Task A_block_keeps_its_size_at_another_rank_and_its_transmissions_add_up()
    {
        List<FrameMetrics> frames = await Links.MetricsAsync(
            Adapting with
            {
                FeedbackBer = 0.02,
                ReportPeriod = 2,
            },
            1500
        );
        var moved = frames
            .Zip(frames.Skip(3))
            .Where(pair =>
                pair.Second.Block!.Value.Transmission == 2
                && !pair.First.Block!.Value.Ok
                && pair.First.Layers != pair.Second.Layers
            )
            .ToList();
        Assert.InRange(moved.Count, 20, 300);
        Assert.All(moved, pair => Assert.Equal(pair.First.Block!.Value.Bits, pair.Second.Block!.Value.Bits));

        // Alone, a second transmission starts in the parity bits, and seldom decodes.
        Assert.InRange(moved.Average(pair => pair.Second.Block!.Value.Ok ? 1.0 : 0), 0.7, 1);
    }

    [Theory, InlineData(-3, 1), InlineData(2, 2), InlineData(30, 4)]
    public async Task With_a_fixed_MCS_the_rank_is_the_highest_that_it_gets_through_on(double snrDb, double layers)
    {
        LinkSettings settings = Adapting with { Mcs = 12, SnrDb = snrDb, Csi = CsiMode.Perfect, Delay = 0 };
        Assert.Equal(
            layers,
            (await new Link(settings, new RunOptions { Frames = 100 }).RunAsync()).MeanLayers!.Value,
            0.6
        );
    }

    /// <summary>
    /// A report of every third frame can follow a Doppler of 0.03 cycles a frame only if it is predicted.
    /// </summary>
    [Theory, InlineData(PredictorKind.Wiener, 4), InlineData(PredictorKind.Adaptive, 4)]
    [InlineData(PredictorKind.Wiener, 16), InlineData(PredictorKind.Adaptive, 16)]
    public async Task Prediction_works_across_a_report_period(PredictorKind predictor, int antennas)
    {
        var settings = new LinkSettings
        {
            Antennas = antennas,
            Layers = 1,
            Codebook = "dft",
            Doppler = 0.03,
            Delay = 8,
            ReportPeriod = 3,
            FrameSymbols = 2,
        };
        async Task<double> LossDb(PredictorKind kind) =>
            (await Links.MetricsAsync(settings with { Predictor = kind }, 2000, start: 3000)).Average(frame =>
                frame.SelectionLossDb
            );
        Assert.InRange(await LossDb(PredictorKind.None), 2, 10);
        Assert.InRange(await LossDb(predictor), 0, 0.4);
    }

    [Fact]
    public async Task A_single_carrier_starts_at_any_frame_through_changes_of_rank_and_period()
    {
        var settings = new LinkSettings
        {
            Layers = 2,
            ReceiveAntennas = 4,
            Codebook = "nr",
            Csi = CsiMode.Pilots,
            FrameSymbols = 200,
            SnrDb = 8,
        };
        Task<List<FrameMetrics>> From(long start) =>
            new Link(
                settings with
                {
                    Predictor = PredictorKind.Adaptive,
                },
                new RunOptions { StartFrame = start, Frames = 6000 - start }
            )
                .Schedule(101, now => now with { ReportPeriod = 3 })
                .Schedule(5803, now => now with { Layers = 3 })
                .MetricsAsync();
        Assert.Equal((await From(0))[5700..], await From(5700));
    }

    /// <summary>
    /// At this Doppler the data leaks into the sounding, so only the restart makes the two runs meet.
    /// </summary>
    [Fact]
    [Trait("Speed", "Slow")]
    public async Task Slots_start_at_any_frame_past_a_restart()
    {
        const int Restart = BlockScheduler.RestartInterval;
        LinkSettings settings = Adapting with
        {
            ResourceBlocks = 2,
            SubbandBlocks = 1,
            Doppler = 0.3,
            Predictor = PredictorKind.Adaptive,
            SnrDb = 25,
        };

        // The first run leads in from the restart before, as a run from frame 0 would come to it.
        List<FrameMetrics> through = await Links.MetricsAsync(
            settings with
            {
                FirstSent = Restart - 4000,
            },
            900,
            start: Restart - 100
        );
        Assert.Equal(through[700..], await Links.MetricsAsync(settings, 200, start: Restart + 600));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_sweep_measures_what_a_run_does_on_any_number_of_threads()
    {
        LinkSettings settings = Adapting with { ReportPeriod = 2, AckDelay = 2, TargetBler = 0.3, ResourceBlocks = 2 };
        SweepResult Sweep(int threads) =>
            BerSweep.Run(
                [settings],
                new SweepOptions
                {
                    Threads = threads,
                    Precision = 0.001,
                    MaxBits = 60_000_000,
                }
            )[0];
        SweepResult swept = Sweep(1);
        Assert.Equal(swept, Sweep(3));

        LinkStatus run = await new Link(settings, new RunOptions { Frames = 6000 }).RunAsync();
        Plain.AssertRatio(run.Blocks!.SpectralEfficiency, swept.Blocks!.SpectralEfficiency, 0.04);
        Plain.AssertRatio(run.MeanLayers!.Value, swept.MeanLayers!.Value, 0.04);
        Plain.AssertRatio(run.FeedbackBits, swept.FeedbackBits, 0.02);
    }
}
