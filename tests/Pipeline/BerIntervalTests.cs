using GhcLink.Pipeline;

namespace GhcLink.Tests.Pipeline;

public sealed class BerIntervalTests
{
    [
        Theory,
        InlineData(FadingKind.Block, 300),
        InlineData(FadingKind.Block, 5000),
        InlineData(FadingKind.Jakes, 1000),
        InlineData(FadingKind.Jakes, 20_000)
    ]
    [Trait("Speed", "Slow")]
    public async Task Over_200_seeds_the_interval_covers_the_true_rate_and_is_not_idly_wide(
        FadingKind fading,
        int frames
    )
    {
        double truth = Links
            .Table(Repo.Fixture("reference/ber.csv"))
            .Single(row => (row["codebook"], row["delay"], row["qam"], row["snr_db"]) == ("hadamard", "12", "16", "20"))
            .Number("ber");
        List<BerEstimate> runs = [];
        for (ulong seed = 1; seed <= 200; seed++)
        {
            runs.Add(
                await Links.BerAsync(
                    new LinkSettings
                    {
                        Fading = fading,
                        FrameSymbols = 128,
                        Seed = seed,
                    },
                    frames
                )
            );
        }

        // At a true coverage of 95%, fewer than 180 has a chance of 0.1%.
        Assert.InRange(runs.Count(run => run.Low <= truth && truth <= run.High), 180, 200);
        double spread = Math.Sqrt(runs.Average(run => Math.Pow(run.Ber - truth, 2)));
        Assert.InRange(runs.Average(run => run.High - run.Low) / (2 * 1.96 * spread), 0.8, frames > 1000 ? 1.5 : 3);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task Counts_go_past_two_to_the_32()
    {
        var estimator = new BerEstimator(new LinkSettings { Fading = FadingKind.Block });
        for (int frame = 0; frame < 5000; frame++)
        {
            estimator.Add(1 << 23, 1 << 21);
        }

        BerEstimate counted = estimator.Estimate;
        Assert.Equal((5000L << 23, 5000L << 21, 0.25), (counted.Bits, counted.Errors, counted.Ber));
        Assert.InRange(0.25, counted.Low, counted.High);
        Assert.Equal(
            520L << 23,
            (
                await Links.BerAsync(
                    new LinkSettings
                    {
                        Qam = 256,
                        Antennas = 2,
                        FrameSymbols = 1 << 20,
                    },
                    520
                )
            ).Bits
        );
    }

    [Fact]
    public async Task A_run_with_no_errors_goes_to_its_end_and_reports_an_upper_bound()
    {
        BerEstimate awgn = await Links.BerAsync(new LinkSettings { Fading = FadingKind.None, SnrDb = 40 }, 100);
        Assert.Equal((409_600, 0, 0.0), (awgn.Bits, awgn.Errors, awgn.Low));
        Plain.AssertRatio(-Math.Log(0.025) / awgn.Bits, awgn.High, 1e-6);

        // Ten Doppler cycles say far less than their four million bits suggest.
        BerEstimate faded = await Links.BerAsync(new LinkSettings { SnrDb = 60 }, 1000);
        Assert.Equal(0, faded.Errors);
        Assert.InRange(faded.High, 1e-3, 1e-2);
    }

    [Theory, InlineData(0.01, 200, true), InlineData(0, 50_000, true), InlineData(0.01, 100_000, false)]
    public async Task It_says_when_a_run_is_too_short(double doppler, int frames, bool tooShort) =>
        Assert.Equal(
            tooShort,
            (
                await Links.BerAsync(
                    new LinkSettings
                    {
                        Doppler = doppler,
                        SnrDb = 15,
                        FrameSymbols = 32,
                    },
                    frames
                )
            ).TooShort
        );
}
