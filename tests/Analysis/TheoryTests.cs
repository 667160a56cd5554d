using GhcLink.Analysis;
using GhcLink.Pipeline;
using GhcLink.Tx;

namespace GhcLink.Tests.Analysis;

public sealed class TheoryTests
{
    private static readonly Constellation Qpsk = Constellation.Qam(4),
        Qam16 = Constellation.Qam(16);

    [Fact]
    public void Closed_forms_give_the_textbook_values()
    {
        Plain.AssertRatio(1.250e-2, BerTheory.Awgn(Qpsk, 4 + 10 * Math.Log10(2)), 1e-3);
        Plain.AssertRatio(5.53e-3, BerTheory.OpenLoopRayleigh(Qpsk, 10 + 10 * Math.Log10(2)), 1e-3);
        Assert.Equal(13.6, BerTheory.SnrFor(1e-3, snr => BerTheory.IdealBeamforming(Qam16, snr, 4))!.Value, 0.05);
        Assert.Equal(Math.Exp(-1.618 * 10 * 3 / 8), BerTheory.PaperPairwiseBound(10, 1, new Complex(1, 1), 4), 1e-12);
    }

    // Over 40,000 errors each: a standard error of 0.5% or less.
    [Theory, InlineData(4, 0), InlineData(16, 5), InlineData(64, 18), InlineData(256, 3), InlineData(256, 25)]
    public async Task The_AWGN_formula_agrees_with_the_link(int qam, double snrDb) =>
        Plain.AssertRatio(
            BerTheory.Awgn(Constellation.Qam(qam), snrDb),
            (
                await Links.BerAsync(
                    new LinkSettings
                    {
                        Fading = FadingKind.None,
                        Qam = qam,
                        SnrDb = snrDb,
                    },
                    500
                )
            ).Ber,
            0.02
        );

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_semi_analytic_model_matches_every_reference_figure()
    {
        var theory = new LinkTheory();
        foreach (var row in Links.Table(Repo.Fixture("reference/ber.csv")))
        {
            // Three times the reference's own error, which is 1% at 1e-3 and grows as the BER falls.
            double expected = row.Number("ber"),
                tolerance = 0.03 * Math.Max(1, Math.Sqrt(1e-3 / expected));
            Plain.AssertRatio(
                expected,
                theory.Ber(row.Settings() with { Qam = (int)row.Number("qam"), SnrDb = row.Number("snr_db") })!.Value,
                tolerance
            );
        }

        Assert.Null(theory.Ber(new LinkSettings { Csi = CsiMode.Pilots }));
    }

    [Theory, InlineData("none", 1), InlineData("dft", 0), InlineData("ghc-complex-literal", 0.86)]
    public void Where_feedback_cannot_help_the_model_is_the_open_loop_formula_at_any_depth(string name, double alpha)
    {
        var model = new SemiAnalyticBer(Codebooks.Create(name).AtUnitPower(), alpha);
        Assert.All(
            (double[])[0, 20, 45, 80],
            snr => Plain.AssertRatio(BerTheory.OpenLoopRayleigh(Qam16, snr), model.Ber(Qam16, snr), 1e-3)
        );
    }

    [Fact]
    public void The_union_bound_is_the_plain_sum_over_codeword_pairs_and_lies_above_the_BER()
    {
        // Open loop, the mean of the Chernoff bound is (1 + snr d² / 8)^-2.
        const double Snr = 100;
        double sum = 0;
        foreach (
            (int sent, int other) in from a in Enumerable.Range(0, 256)
                                     from b in Enumerable.Range(0, 256)
                                     select (a, b)
        )
        {
            double distance =
                (Qam16[sent / 16] - Qam16[other / 16]).Power() + (Qam16[sent % 16] - Qam16[other % 16]).Power();
            sum += int.PopCount(sent ^ other) / 4.0 * Math.Pow(1 + Snr * distance / 8, -2) / 256;
        }

        var model = new SemiAnalyticBer(Codebooks.Create("none"));
        Plain.AssertRatio(sum, model.UnionBound(Qam16, 20), 1e-3);
        Assert.True(model.UnionBound(Qam16, 20) > model.Ber(Qam16, 20));
        Assert.True(BerTheory.PairwiseBound(6, gain: 1, squaredDistance: 2) > BerTheory.Awgn(Qpsk, 6));
    }

    [Theory]
    [
        InlineData("ghc-real", 1, 6),
        InlineData("ghc-complex", 0.7071, 6),
        InlineData("ghc-real-literal", 0, 1),
        InlineData("hadamard", 1, 6)
    ]
    [InlineData("dft", 0.6862, 64), InlineData("diagonal", 0, 6), InlineData("lte", 1, 16), InlineData("nr", 0, 24)]
    public void Chordal_distances_are_those_computed_independently(string name, double distance, int planes)
    {
        Assert.Equal(distance, CodebookMeasures.MinChordalDistance(Codebooks.Create(name))!.Value, 1e-4);
        Assert.Equal(planes, CodebookMeasures.DistinctPlanes(Codebooks.Create(name)));
    }

    [Fact]
    public void Determinant_and_peak_power_match_a_search_over_all_codewords()
    {
        Precoder w = Codebooks.Create("ghc-complex")[1];
        Complex[][][] words =
        [
            .. from a in Enumerable.Range(0, 16)
            from b in Enumerable.Range(0, 16)
            select Enumerable.Range(0, 4).Select(k => Plain.Alamouti([Qam16[a], Qam16[b]], w[k, 0], w[k, 1])).ToArray(),
        ];
        double Determinant(Complex[][] x, Complex[][] y)
        {
            Complex Gram(int s, int t) =>
                x.Zip(y, (p, q) => Complex.Conjugate(p[s] - q[s]) * (p[t] - q[t])).Aggregate(Complex.Add);
            return (Gram(0, 0) * Gram(1, 1) - Gram(0, 1) * Gram(1, 0)).Real;
        }

        Assert.Equal(
            words.SelectMany((x, i) => words.Take(i).Select(y => Determinant(x, y))).Min(),
            CodebookMeasures.MinDeterminant(w, Qam16),
            1e-9
        );
        Assert.Equal(
            words.SelectMany(x => x).SelectMany(row => row).Max(x => x.Power()),
            CodebookMeasures.PeakAntennaPower(new Codebook("w", [w]), Qam16),
            1e-9
        );
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_seeded_searches_give_the_constants_in_use()
    {
        static string Show(WeightedDesign design) =>
            $"{design.Antennas} {design.Trust} {design.GoldenPower} {string.Join(' ', design.Rotation)}";
        Assert.Equal(RotatedCodebook.DftRotation(8), Bench.CodebookSearch.DftRotation(8));
        Assert.Equal(
            WeightedCodebook.Designs.Select(Show),
            ((int[])[4, 8]).SelectMany(Bench.CodebookSearch.WeightedDesigns).Select(Show)
        );
    }
}
