using GhcLink.Analysis;
using GhcLink.IO;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Pipeline;

public sealed class ImpairmentTests : Scratch
{
    private static readonly LinkSettings Pilots = new()
    {
        Codebook = "dft",
        Csi = CsiMode.Pilots,
        Predictor = PredictorKind.Wiener,
        FrameSymbols = 64,
        SnrDb = 15,
    };

    [Fact]
    public async Task With_pilots_the_receiver_never_looks_at_the_true_channel_or_noise()
    {
        List<FrameMetrics> blinded = await new Link(Pilots, new() { Frames = 1000 })
            .InsertAfter(
                LinkStage.Noise,
                Stage.From<Frame>(frame =>
                {
                    frame.Channel.Fill(Complex.NaN);
                    frame.NoiseVariance = double.NaN;
                })
            )
            .MetricsAsync();
        Assert.Equal(
            (await Links.MetricsAsync(Pilots, 1000)).Select(row => (row.Precoder, row.BitErrors)),
            blinded.Select(row => (row.Precoder, row.BitErrors))
        );
    }

    [Fact]
    public async Task Estimation_error_and_overhead_are_those_of_the_pilot_count()
    {
        var link = new Link(Pilots with { Pilots = 8 }, new() { Frames = 5000 });
        List<FrameMetrics> rows = await link.MetricsAsync();
        Plain.AssertRatio(
            Math.Pow(10, -1.5) / 8,
            rows.Average(row => Math.Pow(10, row.EstimationErrorDb!.Value / 10)),
            0.03
        );
        Assert.Equal(10 * Math.Log10(96 / 64.0), link.Status.PilotOverheadDb, 0.01);
        Assert.Equal(5000 * 96, link.Status.Samples);
    }

    [Theory, InlineData("dft", 0), InlineData("dft", 3), InlineData("ghc-real", 3)]
    public async Task Feedback_bits_flip_as_often_as_asked_and_the_receiver_still_decodes(string codebook, int delay)
    {
        const int Frames = 20_000;
        var settings = new LinkSettings
        {
            Codebook = codebook,
            Delay = delay,
            FeedbackBer = 0.1,
            FrameSymbols = 2,
            SnrDb = 200,
        };
        List<FrameMetrics> rows = await Links.MetricsAsync(settings, Frames);
        (int Asked, int Used)[] pairs =
        [
            .. rows.Zip(rows.Skip(delay), (report, use) => (report.BestPrecoder, use.Precoder)),
        ];
        Assert.All(rows, row => Assert.Equal(0, row.BitErrors));
        if (codebook == "dft")
        {
            Plain.AssertRatio(0.6, pairs.Average(pair => int.PopCount(pair.Asked ^ pair.Used)), 0.04);
        }
        else
        {
            // Index 4 becomes 0 by its top bit, or by way of 6, which wraps round.
            Assert.Equal(
                2 * 0.1 * 0.81,
                pairs.Where(pair => pair.Asked == 4).Average(pair => pair.Used == 0 ? 1 : 0),
                0.026
            );
        }
    }

    [Fact]
    public async Task Soft_output_agrees_with_the_hard_decisions_and_predicts_their_errors()
    {
        double expectedErrors = 0;
        LinkStatus summary = await new Link(
            new()
            {
                Qam = 4,
                SnrDb = 5,
                SoftOutput = true,
                FrameSymbols = 100,
            },
            new() { Frames = 5000 }
        )
            .Observe(
                (in _, frame) =>
                {
                    for (int bit = 0; bit < frame.BitCount; bit++)
                    {
                        Assert.Equal(Plain.Bit(frame.DecidedBits, bit) == 1, float.IsNegative(frame.Llrs[bit]));
                        expectedErrors += 1 / (1 + Math.Exp(Math.Abs(frame.Llrs[bit])));
                    }
                }
            )
            .RunAsync();

        // Max-log is exact for QPSK, and there are some 30,000 errors.
        Plain.AssertRatio(expectedErrors, summary.Ber.Errors, 0.025);
    }

    [Fact]
    public void A_strong_line_of_sight_nears_AWGN_and_full_correlation_leaves_one_fade()
    {
        LinkSettings open = new()
        {
            Codebook = "none",
            Fading = FadingKind.Block,
            SnrDb = 10,
        };
        IReadOnlyList<SweepResult> results = BerSweep.Run(
            [open with { KFactor = 1e6 }, open with { Correlation = 1 }],
            new() { Precision = 0.01 }
        );

        // In both the antennas are in phase, so the first Hadamard beam takes it all: a gain of 2.
        double doubled = 10 + 10 * Math.Log10(2);
        Plain.AssertRatio(BerTheory.Awgn(Constellation.Qam(16), doubled), results[0].Ber.Ber, 0.02);
        Plain.AssertRatio(BerTheory.IdealBeamforming(Constellation.Qam(16), doubled, 1), results[1].Ber.Ber, 0.02);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_trace_is_replayed_as_it_is_and_its_end_ends_the_run()
    {
        float[] parts =
        [
            .. Plain
                .Gaussians(new Random(1), 4 * 5000)
                .SelectMany(gain => (float[])[(float)gain.Real, (float)gain.Imaginary]),
        ];
        Save("h.cf32", Plain.AsBytes(parts));
        Outcome outcome = (
            await Ghclink("run --channel-trace h.cf32 --frames 9000 --rate max --with-channel --metrics m.jsonl")
        ).Succeeded();
        Assert.Contains("trace has ended", outcome.Error);
        Assert.Equal(
            parts,
            Rows("m.jsonl")
                .SelectMany(row => row.GetProperty("h").EnumerateArray())
                .SelectMany(gain => gain.EnumerateArray())
                .Select(part => part.GetSingle())
        );
        Assert.Contains(
            ",trace,",
            (await Ghclink("sweep --channel-trace h.cf32 --snr 30 --precision 0.01")).Succeeded().Output
        );
    }

    [Fact]
    public void A_damaged_trace_is_refused_or_warned_of_by_name()
    {
        List<string> warnings = [];
        Assert.Equal(
            2,
            ChannelTrace.Open(Save("cut.cf32", Plain.AsBytes([.. Enumerable.Repeat(3f, 19)])), 4, warnings.Add).Frames
        );
        Assert.Collection(
            warnings,
            cut => Assert.Contains("12 bytes into a frame", cut),
            loud => Assert.Contains("+12.6 dB", loud)
        );
        string nan = Save("nan.cf32", Plain.AsBytes([1, 1, 1, 1, 1, float.NaN, 1, 1]));
        Assert.Contains(
            "frame 1 has the gain NaN",
            Assert.Throws<InvalidInputException>(() => ChannelTrace.Open(nan, 2)).Message
        );
        Assert.Throws<InvalidInputException>(() => ChannelTrace.Open(Save("empty.cf32", ""), 4));
    }
}
