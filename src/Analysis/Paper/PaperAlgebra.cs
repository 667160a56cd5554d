using GhcLink.Tx;
using MathNet.Numerics.LinearAlgebra;

namespace GhcLink.Analysis;

/// <summary>
/// The paper's equations and tables. The literals here are what it prints; the rest comes from the link's own
/// codebooks.
/// </summary>
internal static class PaperAlgebra
{
    private static readonly Complex J = Complex.ImaginaryOne;

    /// <summary>The paper does not give its symbols. These are the ones that its codewords imply.</summary>
    private static readonly Complex S1 = new Complex(1, 1) / Math.Sqrt(2),
        S2 = -S1;

    /// <summary>
    /// The codewords of eq. (5) as printed, (6), (16) and (17), row by row: Figures 1 and 2 draw them.
    /// </summary>
    public static (string Title, Complex[] Codeword)[] Codewords() =>
        [
            ("DFT, 2x2, as eq. (5) prints it", Third("dft")[..4]),
            ("DFT, 4x2, eq. (6)", Third("dft")),
            ("Case I, eq. (16)", Third("ghc-real-literal")),
            // Eq. (13) puts (-j)² = -1 on the third entry, and eq. (17) leaves it out.
            ("Case II, eq. (17)", Codeword(Codebooks.Create("ghc-complex-literal")[0])),
        ];

    public static IEnumerable<Claim> Equations()
    {
        Complex a = new(0.8315, -0.5556),
            b = new(0.1379, 0.6935);
        Complex[] eq5 = [0, a, b, b],
            eq6 = [.. eq5, -J, 0, 0.7071, -0.7071];
        Complex[] Pattern(Complex upper, Complex lower) => [0, upper, lower, 0, 0, upper, lower, 0];
        Complex[] Scaled(Complex scale, params Complex[] values) => [.. values.Select(value => value * scale)];
        Complex[] Golden(GoldenCase goldenCase) => BaseMatrices.GoldenHadamard(goldenCase, 4).ToRowMajorArray();
        Precoder ownFormula = (
            Matrix<Complex>.Build.DenseOfDiagonalArray([Phasor.Of(0.25), Phasor.Of(1.75)]).Power(2)
            * BaseMatrices.Dft(2)
        ).Columns(0, 1);

        yield return Claim.Matrix("Eq. (5), by its own formula", 2, eq5, Codeword(ownFormula));
        yield return Claim.Matrix("Eq. (5), as the top half of eq. (6)", 2, eq5, Codewords()[0].Codeword);
        yield return Claim.Matrix("Eq. (6)", 2, eq6, Codewords()[1].Codeword);
        yield return Claim.Number("ξ of Case I", 5, BaseMatrices.Xi(GoldenCase.Real, 4));
        yield return Claim.Matrix(
            "Eq. (12)",
            4,
            Scaled((1 + Math.Sqrt(5)) / (2 * Math.Sqrt(5)), 1, 1, 1, 1, 1, -1, 1, -1, 1, 1, -1, -1, 1, -1, -1, 1),
            Golden(GoldenCase.Real)
        );
        yield return Claim.Number("ξ of Case II", 3, BaseMatrices.Xi(GoldenCase.Complex, 4));
        yield return Claim.Matrix(
            "Eq. (14)",
            4,
            Scaled((J + Math.Sqrt(3)) / (2 * Math.Sqrt(3)), 1, 1, 1, 1, 1, -1, 1, -1, 1, 1, -J, -J, 1, -1, -J, J),
            Golden(GoldenCase.Complex)
        );
        yield return Claim.Matrix(
            "Eq. (16)",
            2,
            Pattern(new(1.0233, -1.0233), new(1.0233, 1.0233)),
            Codewords()[2].Codeword
        );
        yield return Claim.Matrix(
            "Eq. (17), without the sign of eq. (13)",
            2,
            Pattern(new(1.1153, -0.2988), new(0.2988, 1.1153)),
            Codewords()[3].Codeword
        );
        yield return Claim.Number(
            "α for f_d T_c = 0.01 and Δ = 12",
            0.86,
            LinkParts.Alpha(new LinkSettings { Doppler = 0.01, Delay = 12 })
        );
    }

    public static IEnumerable<Claim> Theorem() =>
        from name in (string[])["hadamard", "ghc-real", "ghc-complex"]
        select Claim.Number(
            $"Share of 16-QAM codewords that are distortion-free, `{name}`",
            1,
            CodebookMeasures.DistortionFreeShare(Codebooks.Create(name)[0], Constellation.Qam(16)),
            decimals: 3
        );

    public static IEnumerable<Claim> TableOne() =>
        from row in ((string Name, double Printed)[])
            [
                ("dft", 0.84),
                ("diagonal", 0.89),
                ("hadamard", 1),
                ("ghc-real", 1),
                ("ghc-complex", 1),
                ("ghc-real-literal", 1),
                ("ghc-complex-literal", 1),
            ]
        select Claim.Number(
            $"`{row.Name}`",
            row.Printed,
            Math.Sqrt(CodebookMeasures.MinChordalDistanceFromFirst(Codebooks.Create(row.Name))!.Value)
        );

    public static IEnumerable<Claim> TableTwo() =>
        from row in ((string Name, double Qam16, double Qam64)[])
            [
                ("dft", 2, 4),
                ("diagonal", 2, 4),
                ("hadamard", 2, 4),
                ("ghc-real", 2.89, 5.78),
                ("ghc-complex", 2.52, 5.05),
            ]
        from qam in (Constellation[])[Constellation.Qam(16), Constellation.Qam(64)]
        select Claim.Number(
            $"`{row.Name}`, b = {qam.BitsPerSymbol}",
            qam.Order == 16 ? row.Qam16 : row.Qam64,
            CodebookMeasures.PaperDeterminant(Codebooks.Create(row.Name)[0], qam)
        );

    /// <summary>
    /// The largest and smallest singular values of eq. (14), which would be equal for a scaled unitary matrix.
    /// </summary>
    public static (double Largest, double Smallest) CaseTwoSingularValues()
    {
        Vector<Complex> values = BaseMatrices.GoldenHadamard(GoldenCase.Complex, 4).Svd().S;
        return (values[0].Real, values[^1].Real);
    }

    private static Complex[] Third(string codebook) => Codeword(Codebooks.Create(codebook)[2]);

    private static Complex[] Codeword(Precoder precoder) =>
        [.. CodebookMeasures.Codeword(precoder, S1, S2).Cast<Complex>()];
}
