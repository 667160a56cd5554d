using GhcLink.Pipeline;

namespace GhcLink.Tests.Pipeline;

public sealed class AccuracyTests
{
    // Standard errors are at most 1.5% (the intervals that the runs report), and the reference's are under 1%.
    [Theory]
    [InlineData("ghc-real", "equal", 0, FadingKind.Block), InlineData("ghc-real", "equal", 12, FadingKind.Block)]
    [InlineData("ghc-real", "equal", 0, FadingKind.Jakes), InlineData("ghc-real", "equal", 12, FadingKind.Jakes)]
    [InlineData("ghc-complex", "paper", 12, FadingKind.Block), InlineData("dft", "equal", 12, FadingKind.Jakes)]
    [InlineData("ghc-complex-literal", "paper", 0, FadingKind.Block), InlineData("none", "equal", 12, FadingKind.Jakes)]
    public async Task BER_is_within_five_percent_of_the_reference(
        string codebook,
        string power,
        int delay,
        FadingKind fading
    )
    {
        var row = Links
            .Table(Repo.Fixture("reference/ber.csv"))
            .Single(row =>
                (row["codebook"], row["power"], row.Number("delay"), row["qam"], row["snr_db"])
                == (codebook, power, delay, "16", "15")
            );
        LinkSettings settings = row.Settings() with { SnrDb = 15, Fading = fading, FrameSymbols = 32 };
        Plain.AssertRatio(
            row.Number("ber"),
            (await Links.BerAsync(settings, fading == FadingKind.Jakes ? 1_000_000 : 100_000)).Ber,
            0.05
        );
    }

    [
        Theory,
        InlineData("ghc-real", PowerMode.Paper),
        InlineData("ghc-complex", PowerMode.Equal),
        InlineData("diagonal", PowerMode.Equal)
    ]
    public async Task Without_fading_every_frame_is_plain_AWGN(string codebook, PowerMode power)
    {
        var settings = new LinkSettings
        {
            Codebook = codebook,
            Power = power,
            Fading = FadingKind.None,
            Qam = 4,
            SnrDb = 4 + 10 * Math.Log10(2),
        };
        List<FrameMetrics> rows = await Links.MetricsAsync(settings, 2000);

        // 51,000 errors: a standard error of 0.44%.
        Plain.AssertRatio(1.250e-2, rows.Sum(row => row.BitErrors) / (2000.0 * 2048), 0.018);
        Assert.All(rows, row => Assert.Equal(settings.SnrDb, row.SnrDb, 1e-6));
        Plain.AssertRatio(100 * Math.Pow(10, -settings.SnrDb / 20), rows.Average(row => row.EvmPercent), 0.002);
    }

    [Fact]
    public async Task Open_loop_QPSK_has_the_BER_of_two_branch_diversity()
    {
        var settings = new LinkSettings
        {
            Codebook = "none",
            Qam = 4,
            SnrDb = 10 + 10 * Math.Log10(2),
            Fading = FadingKind.Block,
            FrameSymbols = 64,
        };
        Plain.AssertRatio(5.53e-3, (await Links.BerAsync(settings, 300_000)).Ber, 0.025);
    }

    [Theory]
    [InlineData("ghc-real", PowerMode.Paper, 3.21), InlineData("ghc-complex", PowerMode.Paper, 1.25)]
    [InlineData("ghc-real", PowerMode.Equal, 0), InlineData("ghc-weighted", PowerMode.Paper, 0)]
    public async Task Measured_power_shows_what_the_paper_adds(string codebook, PowerMode power, double expectedDb)
    {
        LinkStatus summary = await new Link(
            new() { Codebook = codebook, Power = power },
            new() { Frames = 2000 }
        ).RunAsync();
        Assert.Equal(expectedDb, summary.TxPowerDb, 0.01);
    }

    [Fact]
    public async Task With_no_noise_every_size_and_order_is_received_without_error()
    {
        foreach (
            (int antennas, int qam, int symbols) in from a in (int[])[2, 4, 8]
                                                    from q in Plain.Orders
                                                    from s in (int[])[2, 22, 1000]
                                                    select (a, q, s)
        )
        {
            var settings = new LinkSettings
            {
                Antennas = antennas,
                Qam = qam,
                FrameSymbols = symbols,
                SnrDb = 200,
                Codebook = "ghc-complex",
            };
            BerEstimate ber = await Links.BerAsync(
                settings with
                {
                    Csi = symbols == 22 ? CsiMode.Pilots : CsiMode.Perfect,
                },
                50
            );
            Assert.Equal((50 * symbols * int.Log2(qam), 0), (ber.Bits, ber.Errors));
        }
    }
}
