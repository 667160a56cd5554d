using GhcLink.Tx;

namespace GhcLink.Analysis;

/// <summary>The paper's claims about its BER curves, read at a BER of 1e-3 with 16-QAM.</summary>
internal static class PaperGains
{
    public static IEnumerable<Claim> Headline(PaperCurves curves) =>
        from power in (PowerMode[])[PowerMode.Paper, PowerMode.Equal]
        from delay in (int[])[0, PaperCurves.StaleDelay]
        from pair in ((string Scheme, string Baseline)[])
            [
                ("ghc-real", "hadamard"),
                ("ghc-real", "diagonal"),
                ("ghc-real", "dft"),
                ("ghc-complex", "dft"),
                ("ghc-real-literal", "dft"),
            ]
        select Claim.Gain(
            $"`{pair.Scheme}` over `{pair.Baseline}`, delay {delay}, {(power == PowerMode.Paper ? "the paper's" : "equal")} power",
            3,
            5,
            Gain(curves, pair.Scheme, pair.Baseline, new PaperPanel(16, delay, power))
        );

    /// <summary>The paper gives no order for its fractional transform, so ours stands among others.</summary>
    public static IEnumerable<Claim> Dfrst(PaperCurves curves)
    {
        double dft = curves.SnrNeeded("dft", new PaperPanel(16, 0, PowerMode.Equal));
        return from order in (double[])[0.25, BaseMatrices.DfrstOrder, 0.75, 1]
               let codebook = new Codebook(
                   "dfrst",
                   RotatedCodebook.Entries(BaseMatrices.Dfrst(4, order).Columns(0, 1), RotatedCodebook.DftRotation(4))
               )
               select Claim.Gain(
                   FormattableString.Invariant(
                       $"DFRST of order {order}{(order == BaseMatrices.DfrstOrder ? " (`dfrst`)" : "")} over `dft`"
                   ),
                   0,
                   0,
                   dft - new SemiAnalyticBer(codebook).SnrFor(Constellation.Qam(16), PaperCurves.TargetBer)!.Value
               );
    }

    public static double Gain(PaperCurves curves, string scheme, string baseline, PaperPanel panel) =>
        curves.SnrNeeded(baseline, panel) - curves.SnrNeeded(scheme, panel);

    public static double ExtraPowerDb(string scheme) => Decibels.FromPower(Codebooks.Create(scheme).MeanPower);
}
