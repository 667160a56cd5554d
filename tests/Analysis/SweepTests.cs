using GhcLink.Analysis;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Analysis;

public sealed class SweepTests
{
    private static readonly LinkSettings Block = new() { Fading = FadingKind.Block };

    /// <summary>The SNR for a BER of 1e-3, from two simulated points a decibel apart around a first guess.</summary>
    public static double SnrNeeded(LinkSettings settings, double guess, double precision)
    {
        IReadOnlyList<SweepResult> two = BerSweep.Run(
            [settings with { SnrDb = guess - 0.5 }, settings with { SnrDb = guess + 0.5 }],
            new() { Precision = precision }
        );
        return guess - 0.5 + Math.Log(two[0].Ber.Ber / 1e-3) / Math.Log(two[0].Ber.Ber / two[1].Ber.Ber);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Simulation_matches_every_reference_SNR_within_0_15_dB()
    {
        foreach (var row in Links.Table(Repo.Fixture("reference/snr_at_1e-3.csv")))
        {
            // Open loop has the flattest curve, 9% of BER to 0.2 dB: a precision of 3.5% is a standard error of 0.04
            // dB.
            Assert.All(
                (int[])[16, 64],
                qam =>
                    Assert.Equal(
                        row.Number($"snr_db_qam{qam}"),
                        SnrNeeded(row.Settings() with { Qam = qam }, row.Number($"snr_db_qam{qam}"), 0.035),
                        0.15
                    )
            );
        }
    }

    [
        Theory,
        InlineData(FadingKind.Block, 1_000_000_000),
        InlineData(FadingKind.Jakes, 1_000_000_000),
        InlineData(FadingKind.Jakes, 200_000)
    ]
    [Trait("Speed", "Slow")]
    public void Over_200_seeds_the_interval_covers_the_true_rate(FadingKind fading, long maxBits)
    {
        double truth = BerTheory.OpenLoopRayleigh(Constellation.Qam(16), 24);
        IReadOnlyList<SweepResult> results = BerSweep.Run(
            Enumerable
                .Range(1, 200)
                .Select(seed => new LinkSettings
                {
                    Codebook = "none",
                    Fading = fading,
                    SnrDb = 24,
                    Seed = (ulong)seed,
                }),
            new SweepOptions { Precision = 0.25, MaxBits = maxBits }
        );
        Assert.InRange(results.Count(result => result.Ber.Low <= truth && truth <= result.Ber.High), 180, 200);
    }

    [Fact]
    public void A_point_stops_at_the_precision_or_the_budget_and_says_which()
    {
        IReadOnlyList<SweepResult> results = BerSweep.Run(
            [Block with { SnrDb = 14 }, Block with { SnrDb = 60 }],
            new() { Precision = 0.03, MaxBits = 20_000_001 }
        );
        Assert.Equal([StopReason.Precision, StopReason.Budget], results.Select(result => result.StoppedBy));
        Assert.InRange((results[0].Ber.High - results[0].Ber.Low) / 2 / results[0].Ber.Ber, 0.015, 0.03);
        Assert.Equal((20_000_000, 0), (results[1].Ber.Bits, results[1].Ber.Errors));
        Assert.True(results[1].Ber.High > 0);
    }

    [Fact]
    public async Task A_point_is_the_live_link_on_short_frames_whatever_the_threads()
    {
        LinkSettings settings = new()
        {
            Csi = CsiMode.Pilots,
            Predictor = PredictorKind.Wiener,
            SnrDb = 12,
            FeedbackBer = 0.01,
        };
        var options = new SweepOptions
        {
            Precision = 0.001,
            MaxBits = 128 * 50_000,
            Threads = 1,
        };
        BerEstimate alone = BerSweep.Run([settings], options)[0].Ber;
        Assert.Equal(alone, BerSweep.Run([Block, settings], options with { Threads = 5 })[1].Ber);

        LinkStatus live = await new Link(
            settings with
            {
                FrameSymbols = 32,
            },
            new() { StartFrame = 1 << 20, Frames = 50_000 }
        ).RunAsync();
        Assert.Equal((live.Ber.Bits, live.Ber.Errors), (alone.Bits, alone.Errors));
    }

    [Fact]
    public void Compared_schemes_see_the_same_fades_and_noise()
    {
        // At equal power these two are one codebook; with fades of their own they would differ by hundreds of errors.
        IReadOnlyList<SweepResult> results = BerSweep.Run([
            Block with
            {
                Codebook = "ghc-real",
            },
            Block with
            {
                Codebook = "hadamard",
            },
        ]);
        Assert.InRange(results[0].Ber.Errors - results[1].Ber.Errors, -2, 2);
    }
}
