using GhcLink.Channel;
using GhcLink.Feedback;
using GhcLink.Pipeline;
using GhcLink.Rx;
using GhcLink.Tx;

namespace GhcLink.Tests.Pipeline;

public sealed class TrackingTests
{
    public static readonly LinkSettings Best = new()
    {
        Codebook = "ghc-tracking",
        Csi = CsiMode.Pilots,
        Predictor = PredictorKind.Adaptive,
        SnrDb = 14,
        FrameSymbols = 32,
    };

    /// <summary>
    /// The transmitter of docs/fair-gain.md, written again here, is given nothing but six bits a frame.
    /// </summary>
    [Fact]
    public async Task The_precoders_follow_from_the_reports_alone()
    {
        double[] shares = [0.5, 0.618, 0.724, 0.809, 0.873, 0.947, 1];
        double[] c = [];
        (double step, double share, int compared, int longMoves) = (0, 0.5, 0, 0);
        void Follow(in FrameMetrics metrics, Frame frame)
        {
            if (metrics.FeedbackFrame is not long n)
            {
                return;
            }

            (c, step) = n % 512 == 0 ? ([1, 0, 0, 0, 0, 0, 0, 0], 0.45) : (c, step);
            int report = frame.PrecoderIndex;
            if (n % 32 == 31)
            {
                share = shares[int.PopCount(report)];
            }
            else
            {
                for (int bit = 0; bit < 5; bit++)
                {
                    c[(5 * n + bit) % 8] += (1 - 2 * (report >> bit & 1)) * step * (report < 32 ? 0.6 : 1.45);
                }

                longMoves = report < 32 ? 0 : longMoves + 1;
                double norm = Math.Sqrt(c.Sum(part => part * part));
                c = [.. c.Select(part => part / norm)];
                step = Math.Clamp(
                    step
                        * (
                            n % 512 < 6
                                ? (report < 32 ? 0.55 : 0.85)
                                : (
                                    report < 32 ? 0.85
                                    : longMoves < 3 ? 1.35
                                    : 1.8
                                )
                        ),
                    0.01,
                    0.7
                );
            }

            for (int i = 0; n % 512 >= 16 && i < 4; i++, compared++)
            {
                Complex weight = Enumerable
                    .Range(0, 4)
                    .Select(k => (int.PopCount(i & k) % 2 == 0 ? 0.5 : -0.5) * new Complex(c[2 * k], c[2 * k + 1]))
                    .Aggregate(Complex.Add);
                Assert.InRange((frame.Precoder[i, 0] - Math.Sqrt(2 * share) * weight).Magnitude, 0, 1e-4);
                Assert.Equal(frame.Precoder[i, 1], frame.Codebook[frame.PrecoderIndex][i, 1]);
            }
        }

        await new Link(Best with { FeedbackBer = 0.02 }, new RunOptions { Frames = 1200 }).Observe(Follow).RunAsync();
        Assert.True(compared > 4000);
    }

    [Theory, InlineData(2, 0), InlineData(4, 0), InlineData(4, 12), InlineData(4, 700), InlineData(8, 12)]
    public async Task Without_fading_it_settles_on_the_whole_gain_and_keeps_it_through_every_epoch(
        int antennas,
        int delay
    )
    {
        var awgn = new LinkSettings
        {
            Codebook = "ghc-tracking",
            Fading = FadingKind.None,
            Antennas = antennas,
            Delay = delay,
            FrameSymbols = 2,
        };
        List<FrameMetrics> rows = await Links.MetricsAsync(awgn, 1600, start: 5000);
        Assert.All(rows, row => Assert.InRange(row.SnrDb, 19.85, 20.001));
        Assert.All(rows, row => Assert.Equal(1, row.BeamShare));
    }

    [Fact]
    public async Task The_split_follows_the_feedback_and_both_ends_are_in_step_soon_after_errors_stop()
    {
        LinkSettings slow = Best with { Doppler = 0.001, SnrDb = 20 };
        List<FrameMetrics> clean = await Links.MetricsAsync(slow, 2000),
            damaged =
                await new Link(slow, new RunOptions { Frames = 2000 })
                    .Schedule(520, now => now with { FeedbackBer = 0.5 })
                    .Schedule(900, now => now with { FeedbackBer = 0 })
                    .MetricsAsync();
        Assert.InRange(clean[300..].Average(row => row.BeamShare!.Value), 0.97, 1);
        Assert.InRange(damaged[950..1050].Max(row => row.BeamShare!.Value), 0.5, 0.73);
        Assert.Equal(clean[1600..].Select(row => row.SnrDb), damaged[1600..].Select(row => row.SnrDb));

        // Before the next epoch, so it is the receiver's catching up that has mended the beam.
        Assert.All(Enumerable.Range(960, 60), n =>
            Assert.InRange(clean[n].SnrDb - damaged[n].SnrDb + 10 * Math.Log10(damaged[n].BeamShare!.Value), -0.3, 0.2)
        );
    }

    [Theory, InlineData(0), InlineData(3), InlineData(40)]
    public async Task A_change_of_delay_and_back_does_not_lose_the_beam(int delay)
    {
        var slow = new LinkSettings
        {
            Codebook = "ghc-tracking",
            Doppler = 0.0003,
            FrameSymbols = 2,
            FeedbackBer = 0.001,
            SnrDb = 10,
        };
        List<FrameMetrics> rows = await new Link(slow, new RunOptions { Frames = 1000 })
            .Schedule(600, now => now with { Delay = delay })
            .Schedule(800, now => now with { Delay = 12 })
            .MetricsAsync();
        Assert.All(rows[550..], row => Assert.InRange(row.SelectionLossDb, 0, 0.3));
    }

    [Theory, InlineData(1), InlineData(2), InlineData(3), InlineData(4)]
    [Trait("Speed", "Slow")]
    public async Task Through_changes_and_errors_any_start_frame_and_any_threads_give_the_same_frames(int seed)
    {
        var random = new Random(seed);
        bool pilots = seed > 1;
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        (long Frame, string Codebook, int Delay, PredictorKind Predictor)[] changes =
        [
            .. Enumerable
                .Range(1, 12)
                .Select(n =>
                    (
                        n * 700L + random.Next(600),
                        Pick("ghc-tracking", "ghc-tracking", "ghc-tracking", "dft"),
                        Pick(pilots ? 1 : 0, 12, 12, 90),
                        Pick(PredictorKind.Adaptive, PredictorKind.Adaptive, PredictorKind.Wiener, PredictorKind.None)
                    )
                ),
        ];
        Task<List<FrameMetrics>> Run(RunOptions options)
        {
            var link = new Link(
                Best with
                {
                    FeedbackBer = 0.01,
                    Antennas = 1 << (seed % 3 + 1),
                    Csi = pilots ? CsiMode.Pilots : CsiMode.Perfect,
                    Impairments = new() { CarrierOffsetHz = 200 },
                },
                options
            );
            Array.ForEach(changes, change =>
                link.Schedule(change.Frame, now =>
                    now with
                    {
                        Codebook = change.Codebook,
                        Delay = change.Delay,
                        Predictor = change.Predictor,
                    }
                )
            );
            return link.MetricsAsync();
        }

        List<FrameMetrics> all = await Run(new() { Frames = 10_000, Threads = 1 });
        Assert.Equal(
            all,
            await Run(
                new()
                {
                    Frames = 10_000,
                    Threads = 4,
                    QueueDepth = 3,
                }
            )
        );
        foreach (int start in Enumerable.Range(0, 8).Select(_ => random.Next(3500, 9900)))
        {
            Assert.Equal(all[start..(start + 100)], await Run(new() { Frames = 100, StartFrame = start }));
        }
    }

    [Fact]
    public async Task The_frames_at_an_epoch_s_edge_need_no_more_than_the_stated_memory()
    {
        LinkSettings link = Best with
        {
            FeedbackBer = 0.01,
            Doppler = 0.002,
            Impairments = new() { CarrierOffsetHz = 200 },
        };
        List<FrameMetrics> all = await Links.MetricsAsync(link, 4500);
        foreach (int start in (int[])[4096, 4107, 4108, 4112, 4123, 4140, 4380, 4395, 4396])
        {
            Assert.Equal(all[start..(start + 3)], await Links.MetricsAsync(link, 3, start));
        }
    }

    [Fact]
    public async Task A_chain_of_the_public_stages_gives_the_link_s_frames()
    {
        var source = new FrameSource(
            Codebooks.Create(Codebooks.Tracking),
            Constellation.Qam(16),
            14,
            32,
            pilotsPerAntenna: 16
        );
        var (back, meter) = (new BackChannel(), new FrameMeter());
        IStage<Frame>[] stages =
        [
            new BitSource(1),
            new FadingStage(new JakesFading(4, 0.01, 1)),
            new QamMapper(),
            new DelayLine(back, 12),
            new AlamoutiTransmitter(),
            new AntennaMixer(),
            new NoiseSource(1),
            new ChannelSmoother(),
            new Receiver(),
            new SelectorStage(back) { Predictor = new AdaptivePredictor(4, 12) },
            new ErrorCounter(),
        ];
        Frame? frame = null;
        foreach (FrameMetrics expected in await Links.MetricsAsync(Best, 1000))
        {
            frame = source.Next(frame);
            Array.ForEach(stages, stage => stage.Process(frame));
            Assert.Equal(expected, meter.Measure(frame) with { TimeSeconds = 0 });
        }
    }

    [Fact]
    public async Task A_user_s_selector_steers_the_beam()
    {
        List<FrameMetrics> own =
                await Links.MetricsAsync(Best with { CustomSelector = () => new BestGainSelector() }, 700),
            standard = await Links.MetricsAsync(Best, 700);
        Assert.Equal(standard.Average(row => row.SnrDb), own.Average(row => row.SnrDb), 0.05);
    }
}
