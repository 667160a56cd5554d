using GhcLink.Channel;

namespace GhcLink.Tests.Channel;

/// <summary>
/// A run is 20,000 Doppler cycles, over which a correlation has a standard error near 0.008. Tolerances are four of
/// those.
/// </summary>
public sealed class FadingTests
{
    private const double Doppler = 0.02,
        Tolerance = 0.03;
    private const int Frames = 1_000_000;

    [Theory, InlineData(0), InlineData(1_000_000_000_000), InlineData(999_999_990_000_000)]
    public void In_one_run_I_and_Q_each_follow_J0_and_are_uncorrelated(long firstFrame)
    {
        Complex[] h = Plain.Record(new JakesFading(1, Doppler, seed: 1), 1, Frames, firstFrame)[0];
        Complex[] i = [.. h.Select(x => (Complex)x.Real)],
            q = [.. h.Select(x => (Complex)x.Imaginary)];
        foreach (int lag in (int[])[0, 1, 6, 12, 19, 30, 44, 56, 100, 300])
        {
            double expected = Plain.J0(2 * Math.PI * Doppler * lag);
            Assert.Equal(expected, 2 * Plain.Correlation(i, i, lag).Real, Tolerance);
            Assert.Equal(expected, 2 * Plain.Correlation(q, q, lag).Real, Tolerance);
            Assert.Equal(0, 2 * Plain.Correlation(i, q, lag).Real, Tolerance);
        }

        double before = Plain.Correlation(h, h, 19).Real,
            after = Plain.Correlation(h, h, 20).Real;
        Assert.Equal(0.383, Doppler * (19 + before / (before - after)), 0.004);
    }

    [Theory, InlineData(true), InlineData(false)]
    public void Each_antenna_has_unit_power_and_no_correlation_with_another_or_with_the_next_seed(bool jakes)
    {
        IFadingModel Model(ulong seed) => jakes ? new JakesFading(8, 0.2, seed) : new BlockFading(8, seed);
        Complex[][] gains = [.. Plain.Record(Model(5), 8, Frames / 10), .. Plain.Record(Model(6), 8, Frames / 10)];
        for (int a = 0; a < gains.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                Assert.Equal(a == b ? 1 : 0, Plain.Correlation(gains[a], gains[b]).Magnitude, Tolerance);
            }
        }

        Assert.Equal(jakes ? Plain.J0(0.4 * Math.PI) : 0, Plain.Correlation(gains[0], gains[0], 1).Real, Tolerance);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Deep_fades_and_peaks_are_as_common_as_Rayleigh_says()
    {
        double[] power =
        [
            .. Plain.Record(new JakesFading(4, 0.3, seed: 2), 4, Frames).SelectMany(h => h).Select(h => h.Power()),
        ];

        // About 4000 and 3600 events, so standard errors under 2%.
        Plain.AssertRatio(1 - Math.Exp(-1e-3), power.Count(p => p < 1e-3) / (double)power.Length, 0.07);
        Plain.AssertRatio(Math.Exp(-7), power.Count(p => p > 7) / (double)power.Length, 0.09);
    }

    [Fact]
    public void The_shaping_filter_gives_J0_to_the_accuracy_that_the_docs_state()
    {
        float[] taps = ClarkeFilter.Shaping;
        for (int lag = 0; lag < 1200; lag++)
        {
            double correlation = taps.Zip(taps.Skip(lag), (a, b) => (double)a * b).Sum(),
                cycles = lag / 4.0;
            Assert.Equal(Plain.J0(2 * Math.PI * cycles), correlation, cycles <= 10 ? 0.001 : 0.02);
        }
    }

    [Fact]
    public void Slow_fading_is_smooth_across_the_generator_s_blocks_and_across_a_change_of_doppler()
    {
        var slow = new JakesFading(1, 0.001, seed: 1);
        Complex[] h = Plain.Record(slow, 1, 200_000)[0],
            faster = Plain.Record(slow.WithDoppler(0.002, 1000), 1, 100, first: 1000)[0];

        // A second difference is about (2 pi doppler)² = 4e-5 times a few; a seam would be near 1.
        Assert.InRange(Enumerable.Range(1, h.Length - 2).Max(n => (h[n + 1] - 2 * h[n] + h[n - 1]).Magnitude), 0, 2e-4);
        Plain.AssertClose([.. Enumerable.Range(0, 100).Select(n => h[1000 + 2 * n])], faster);
    }

    [Fact]
    public void A_frame_is_the_same_in_any_order_of_calls()
    {
        foreach (
            Func<IFadingModel> create in (Func<IFadingModel>[])
                [() => new JakesFading(4, 0.3, 9), () => new BlockFading(4, 9)]
        )
        {
            Complex[] inOrder = Plain.Record(create(), 4, 2000)[3];
            IFadingModel jumping = create();
            Assert.All(
                (int[])[1999, 0, 1024, 63, 64, 213, 214],
                n => Assert.Equal(inOrder[n], Plain.Record(jumping, 4, 1, n)[3][0])
            );
        }
    }

    [Fact]
    public void Shaping_gives_the_asked_line_of_sight_and_correlation_at_unit_power()
    {
        Complex[][] h = Plain.Record(new ShapedFading(new BlockFading(4, 3), kFactor: 3, correlation: 0.6), 4, 200_000);
        for (int antenna = 0; antenna < 4; antenna++)
        {
            Assert.Equal(Math.Sqrt(0.75), h[antenna].Average(x => x.Real), 0.005);
            Assert.Equal(1, Plain.Correlation(h[antenna], h[antenna]).Real, 0.01);
            Assert.Equal(0.75 + 0.25 * Math.Pow(0.6, antenna), Plain.Correlation(h[antenna], h[0]).Real, 0.01);
        }
    }
}
