using GhcLink.Analysis;
using GhcLink.Channel;
using GhcLink.IO;
using GhcLink.Pipeline;
using GhcLink.Tests.Pipeline;

namespace GhcLink.Tests.Analysis;

/// <summary>
/// Gains at a BER of 1e-3, with 16-QAM and four antennas. A link has a gain if its BER is no higher than its rival's
/// with that much less energy, pilots included.
/// </summary>
public sealed class TrackingGainTests
{
    /// <summary>The dft codebook with stale feedback, from the reference.</summary>
    private const double DftStaleDb = 19.27;

    private static readonly double OverheadDb = 10 * Math.Log10(1 + 64.0 / 1024);
    private static readonly LinkSettings Best = TrackingTests.Best;
    private static readonly SweepOptions Budget = new() { Precision = 0.001, MaxBits = 40_000_000 };

    /// <summary>3,000 Doppler cycles give a standard error of 2% in BER, or 0.03 dB.</summary>
    [Theory, InlineData("steady", 5.0), InlineData("turning", 4.8), InlineData("jumping", 4.0)]
    [Trait("Speed", "Slow")]
    public void On_Clarke_fading_it_has_the_gain_at_unit_power(string phase, double gainDb)
    {
        LinkSettings link = Best with
        {
            SnrDb = DftStaleDb - gainDb - OverheadDb,
            CustomFading = phase switch
            {
                "turning" => WrittenFading.Turned(frame => 0.1 * frame),
                "jumping" => WrittenFading.Turned(WrittenFading.RandomTurns),
                _ => null,
            },
        };
        SweepResult result = BerSweep.Run([link], Budget)[0];
        Assert.InRange(result.Ber.Ber, BerTheory.IdealBeamforming(Constellation.Qam(16), link.SnrDb, 4), 1e-3);
        Assert.Equal(0, result.TxPowerDb, 0.005);
    }

    [
        SkippableTheory,
        InlineData("robot-nlos", 18.3),
        InlineData("robot-los", 16.7),
        InlineData("robot-nlos-jumps", 18.3)
    ]
    public async Task On_measured_channels_it_gains_3_dB(string name, double dftDb)
    {
        IFadingModel whole = ChannelTrace.Open(Repo.Shared($"traces/{name}.cf32"), 4).CreateModel();
        Complex[][] h = Plain.Record(whole, 4, (int)whole.Length);
        async Task<double> Ber(LinkSettings link)
        {
            List<double> pieces = [];
            foreach (int first in Enumerable.Range(0, h[0].Length / 820).Select(piece => 820 * piece))
            {
                LinkSettings piece = link with
                {
                    Delay = 6,
                    FrameSymbols = 1024,
                    CustomFading = () => new WrittenFading((n, k) => h[k][first + n], 820),
                };
                pieces.Add((await new Link(piece, new RunOptions { StartFrame = 256 }).RunAsync()).Ber.Ber);
            }

            return pieces.Average();
        }

        double rival = await Ber(new LinkSettings { Codebook = "dft", SnrDb = dftDb });
        Plain.AssertRatio(1e-3, rival, 0.1);
        Assert.InRange(await Ber(Best with { SnrDb = dftDb - 3 - OverheadDb }), 0, rival);
    }

    [
        Theory,
        InlineData(0.001, 0.01, 18),
        InlineData(0.04, 0.0, 22),
        InlineData(0.1, 0.01, 23),
        InlineData(0.2, 0.01, 23),
        InlineData(0.45, 0.0, 23)
    ]
    [Trait("Speed", "Slow")]
    public void At_any_Doppler_and_with_feedback_errors_it_is_never_far_behind_dft(
        double doppler,
        double errors,
        double snrDb
    ) => AssertNotBehind(Best with { Doppler = doppler, FeedbackBer = errors, SnrDb = snrDb });

    [Theory, InlineData(4), InlineData(8)]
    [Trait("Speed", "Slow")]
    public void On_a_correlated_array_the_second_beam_keeps_it_level_with_dft(int antennas) =>
        AssertNotBehind(Best with { Antennas = antennas, Correlation = 0.9, Doppler = 0.1, SnrDb = 22 });

    [SkippableTheory, InlineData(0.0), InlineData(0.01)]
    public void In_a_room_it_is_never_far_behind_dft(double errors) =>
        AssertNotBehind(
            Best with
            {
                FrameSymbols = 256,
                FeedbackBer = errors,
                SnrDb = 18.5,
                CustomFading = ChannelTrace.Open(Repo.Shared("traces/room-2x2.cf32"), 4).CreateModel,
            }
        );

    /// <summary>The two meet the same fades and noise.</summary>
    private static void AssertNotBehind(LinkSettings link)
    {
        IReadOnlyList<SweepResult> results = BerSweep.Run(
            [link with { SnrDb = link.SnrDb + 0.3 }, link with { Codebook = "dft", Predictor = PredictorKind.None }],
            Budget with
            {
                MaxBits = 12_000_000,
            }
        );
        Assert.InRange(results[0].Ber.Ber, 0, results[1].Ber.Ber);
    }
}
