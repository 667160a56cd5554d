using GhcLink.Channel;
using GhcLink.Feedback;
using GhcLink.Pipeline;
using GhcLink.Rx;
using GhcLink.Tx;

namespace GhcLink.Tests.Pipeline;

public sealed class OfdmLinkTests
{
    private static readonly LinkSettings Multipath = OfdmKernelTests.Small with
    {
        Profile = DelayProfile.Standard("TDLC300"),
        Csi = CsiMode.Pilots,
    };

    /// <summary>
    /// Each row has 2 dB or more to spare, and the slowest of them sees 10 Doppler cycles in these slots. With 6 dB
    /// less it must fail, or the SNR would be defined wrongly.
    /// </summary>
    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task Every_3GPP_requirement_is_met()
    {
        foreach (Dictionary<string, string> row in Links.Table(Repo.Shared("wideband/demodulation_requirements.csv")))
        {
            var link = new LinkSettings
            {
                Waveform = Waveform.Ofdm,
                ResourceBlocks = (int)row.Number("resource_blocks"),
                Antennas = 1,
                ReceiveAntennas = (int)row.Number("rx"),
                Profile = DelayProfile.Standard(row["profile"]),
                Doppler = row.Number("doppler_hz") / 1000,
                Mcs = (int)row.Number("mcs"),
                Harq = 4,
                Csi = CsiMode.Pilots,
            };
            async Task<double> Share(double lessDb) =>
                (
                    await new Link(
                        link with
                        {
                            SnrDb = row.Number("snr_db_for_70_percent") - lessDb,
                        },
                        new RunOptions { Frames = (long)Math.Max(240, 10 / link.Doppler) }
                    ).RunAsync()
                )
                    .Blocks!
                    .ThroughputShare!
                    .Value;
            Assert.InRange(await Share(0), 0.7, 1);
            Assert.InRange(await Share(6), 0, 0.7);
        }
    }

    [Theory, InlineData(1, 0), InlineData(1, 30), InlineData(4, 0), InlineData(4, 15), InlineData(8, 15)]
    public async Task The_estimator_finds_the_noise_and_beats_a_lone_pilot(int antennas, double snrDb)
    {
        List<double> noise = [];
        List<FrameMetrics> rows = await new Link(
            Multipath with
            {
                ResourceBlocks = 52,
                Antennas = antennas,
                SnrDb = snrDb,
            },
            new RunOptions { Frames = 60 }
        )
            .Observe((in _, frame) => noise.Add(frame.NoiseEstimate / frame.NoiseVariance))
            .MetricsAsync();
        Assert.Equal(1, noise.Average(), 0.05);

        // Two symbols, and delays that span 4% of the range for each antenna, would take off 17 dB less 3 for each
        // doubling.
        double errorDb = 10 * Math.Log10(rows.Average(row => Math.Pow(10, row.EstimationErrorDb!.Value / 10)));
        Assert.InRange(-snrDb - errorDb, 12.5 - 10 * Math.Log10(antennas), 25);
    }

    /// <summary>
    /// Straight lines between the pilot symbols, worked out in NumPy on this link's rx tap, give these BERs.
    /// </summary>
    [Theory, InlineData(0.2, 0.0036), InlineData(0.4, 0.0182)]
    public async Task In_fast_fading_the_estimator_is_as_good_as_straight_lines(double doppler, double straightBer)
    {
        LinkSettings link = Multipath with
        {
            ResourceBlocks = 25,
            Antennas = 1,
            Profile = DelayProfile.Standard("TDLB100"),
            Doppler = doppler,
            SnrDb = 30,
            Seed = 5,
        };
        Assert.InRange((await Links.BerAsync(link, 400)).Ber, 0, 1.1 * straightBer);
    }

    [Theory, InlineData("dft", PredictorKind.Wiener), InlineData("ghc-tracking", PredictorKind.Adaptive)]
    [Trait("Speed", "Slow")]
    public async Task Subbands_and_prediction_each_raise_the_SNR(string codebook, PredictorKind predictor)
    {
        async Task<double> MeanSnrDb(LinkSettings link) =>
            (await Links.MetricsAsync(link, 700))[400..].Average(row => row.SnrDb);
        LinkSettings stale =
                Multipath with
                {
                    Codebook = codebook,
                    Profile = DelayProfile.Standard("ETU"),
                    Doppler = 0.02,
                    SubbandBlocks = 1,
                    SnrDb = 15,
                    Mcs = 10,
                },
            predicted = stale with { Predictor = predictor };
        double best = await MeanSnrDb(predicted);
        Assert.InRange(best - await MeanSnrDb(stale), 1, 6);
        Assert.InRange(best - await MeanSnrDb(predicted with { SubbandBlocks = null }), 0.3, 6);
        Assert.Equal((66, 6), (stale.CountFeedbackBits(), (stale with { SubbandBlocks = null }).CountFeedbackBits()));
    }

    [Theory, InlineData(8, 1), InlineData(0, 4)]
    [Trait("Speed", "Slow")]
    public async Task The_MCS_follows_the_effective_SNR_to_the_target(double snrDb, int receiveAntennas)
    {
        LinkSettings link = Multipath with
        {
            Mcs = LinkSettings.AutoMcs,
            SnrDb = snrDb,
            ReceiveAntennas = receiveAntennas,
            Antennas = 1,
            Delay = 1,
        };
        List<FrameMetrics> rows = (await Links.MetricsAsync(link, 2500))[500..];
        Assert.InRange(rows.Average(row => row.Block!.Value.Ok ? 0.0 : 1), 0.07, 0.13);
        Assert.InRange(
            rows.Sum(row => row.Block!.Value.DeliveredBits)
                / rows.Sum(row => 1584 * Math.Log2(1 + Math.Pow(10, row.SnrDb / 10))),
            0.45,
            0.85
        );
    }

    [Theory, InlineData(Waveform.Ofdm), InlineData(Waveform.Single)]
    public async Task Any_start_frame_and_any_threads_give_the_same_frames_through_changes(Waveform waveform)
    {
        LinkSettings link = (
            waveform == Waveform.Ofdm
                ? Multipath with
                {
                    Profile = DelayProfile.Standard("TDL-D", 900e-9),
                    SubbandBlocks = 5,
                    MimoCorrelation = AntennaCorrelation.Medium,
                }
                : new() { Csi = CsiMode.Pilots, FrameSymbols = 32 }
        ) with
        {
            ReceiveAntennas = 2,
            Antennas = 2,
            Codebook = "dft",
            FeedbackBer = 0.02,
            SnrDb = 10,
        };
        Task<List<FrameMetrics>> Run(RunOptions options) =>
            new Link(link, options)
                .Schedule(50, now => now with { Doppler = 0.2, Delay = 1 })
                .Schedule(120, now => now with
                {
                    Doppler = 0.03,
                    Qam = 4,
                    Impairments = new()
                    {
                        GainDb = -3,
                        ClockOffsetPpm = 5,
                    }
                })
                .MetricsAsync();
        List<FrameMetrics> all = await Run(new() { Frames = 200, Threads = 1 });
        Assert.Equal(
            all,
            await Run(
                new()
                {
                    Frames = 200,
                    Threads = 3,
                    QueueDepth = 2,
                }
            )
        );
        Assert.Equal(all[60..], await Run(new() { Frames = 140, StartFrame = 60 }));
        Assert.Equal(all[170..], await Run(new() { Frames = 30, StartFrame = 170 }));
    }

    [Fact]
    public async Task A_change_of_Doppler_does_not_make_the_paths_jump()
    {
        List<Complex[]> channels = [];
        await new Link(
            Multipath with
            {
                Profile = DelayProfile.Standard("TDL-D", 300e-9),
                Doppler = 0.3,
            },
            new RunOptions { Frames = 3, StartFrame = 999 }
        )
            .Schedule(1000, now => now with { Doppler = 0 })
            .Observe(
                (in _, frame) => channels.AddRange(frame.Paths!.AtKnot(0).ToArray(), frame.Paths.AtKnot(15).ToArray())
            )
            .RunAsync();
        Assert.InRange(channels[1].Zip(channels[2]).Max(pair => (pair.First - pair.Second).Magnitude), 0, 1e-5);
        Assert.InRange(channels[0].Zip(channels[1]).Max(pair => (pair.First - pair.Second).Magnitude), 0.5, 3);
        Assert.Equal(channels[2], channels[5]);
    }

    [Fact]
    public async Task A_file_crosses_intact()
    {
        byte[] data = Plain.Bytes(50_001);
        using var output = new MemoryStream();
        await new Link(Multipath with { Mcs = LinkSettings.AutoMcs, Harq = 8, SnrDb = 4, ReceiveAntennas = 2 })
            .Carry(new MemoryStream(data), output)
            .RunAsync();
        Assert.Equal(data, output.ToArray());
    }

    [Fact]
    public async Task A_chain_of_the_public_stages_gives_the_link_s_frames()
    {
        var format = new OfdmFormat(15_000, 11);
        var shape = FrameShape.Slot(format, receiveAntennas: 2, subbandBlocks: 4);
        var source = new FrameSource(Codebooks.Create("dft").AtUnitPower(), Constellation.Qam(16), 20, shape);
        var (back, meter) = (new BackChannel(), new FrameMeter());
        IStage<Frame>[] stages =
        [
            new BitSource(1),
            new FadingStage(new MultipathFading(format, Multipath.Profile!, 4, 2, 0.01, 1)),
            new QamMapper(),
            new DelayLine(back, 12),
            new OfdmTransmitter(),
            new MultipathMixer(),
            new SlotOverlap(),
            new NoiseSource(1),
            new OfdmReceiver(),
            new SelectorStage(back) { Predictor = new PredictorBank(shape, () => new AdaptivePredictor(4, 12)) },
            new ErrorCounter(),
        ];
        Frame? frame = null;
        foreach (
            FrameMetrics expected in await Links.MetricsAsync(
                Multipath with
                {
                    Codebook = "dft",
                    ReceiveAntennas = 2,
                    SubbandBlocks = 4,
                    Predictor = PredictorKind.Adaptive,
                },
                200
            )
        )
        {
            frame = source.Next(frame);
            Array.ForEach(stages, stage => stage.Process(frame));
            Assert.Equal(expected, meter.Measure(frame) with { TimeSeconds = 0 });
        }

        Assert.Contains(
            "OfdmReceiver",
            Assert.Throws<InvalidOperationException>(() => new Receiver().Process(frame!)).Message,
            StringComparison.Ordinal
        );
    }

    /// <summary>
    /// The estimator designs a filter when it first meets a delay span or an SNR, so those are met first.
    /// </summary>
    [Fact]
    public void In_steady_state_a_slot_allocates_nothing()
    {
        var chain = new SignalChain(
            new LinkTimeline(
                Multipath with
                {
                    Mcs = 16,
                    Harq = 2,
                    SnrDb = 9,
                    ReceiveAntennas = 2,
                    SubbandBlocks = 2,
                    Codebook = "ghc-tracking",
                    Predictor = PredictorKind.Adaptive,
                }
            )
        );
        var meter = new FrameMeter();
        long Allocated()
        {
            long before = 0;
            chain.Seek(0);
            for (int frame = 0; frame < 400; frame++)
            {
                before = frame == 100 ? GC.GetAllocatedBytesForCurrentThread() : before;
                meter.Measure(chain.Run(frame));
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.Equal(0, Allocated());
    }
}
