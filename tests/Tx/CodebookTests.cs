using GhcLink.Tx;

namespace GhcLink.Tests.Tx;

public sealed class CodebookTests
{
    private static readonly Complex J = Complex.ImaginaryOne;

    [Fact]
    public void The_recursion_gives_the_matrices_printed_as_equations_12_and_14()
    {
        Complex real = (1 + Math.Sqrt(5)) / (2 * Math.Sqrt(5)),
            complex = (J + Math.Sqrt(3)) / (2 * Math.Sqrt(3));
        Complex[] eq12 = [1, 1, 1, 1, 1, -1, 1, -1, 1, 1, -1, -1, 1, -1, -1, 1],
            eq14 = [1, 1, 1, 1, 1, -1, 1, -1, 1, 1, -J, -J, 1, -1, -J, J];
        Plain.AssertClose(
            [.. eq12.Select(x => x * real)],
            BaseMatrices.GoldenHadamard(GoldenCase.Real, 4).ToRowMajorArray(),
            1e-12
        );
        Plain.AssertClose(
            [.. eq14.Select(x => x * complex)],
            BaseMatrices.GoldenHadamard(GoldenCase.Complex, 4).ToRowMajorArray(),
            1e-12
        );
    }

    // N |theta|² / xi, with xi = 5, 5, 10 and 3, 3, 4.5 worked out by hand from eq. (9).
    [Theory]
    [
        InlineData("ghc-real", 2, 1, 1.047214),
        InlineData("ghc-real", 4, 6, 2.094427),
        InlineData("ghc-real", 8, 28, 2.094427)
    ]
    [
        InlineData("ghc-complex", 2, 1, 0.666667),
        InlineData("ghc-complex", 4, 6, 1.333333),
        InlineData("ghc-complex", 8, 28, 1.777778)
    ]
    [InlineData("ghc-real-literal", 4, 64, 2.094427), InlineData("ghc-complex-literal", 4, 64, 1.333333)]
    [
        InlineData("hadamard", 8, 28, 1),
        InlineData("dft", 2, 64, 1),
        InlineData("dfrst", 4, 64, 1),
        InlineData("diagonal", 4, 12, 1)
    ]
    [
        InlineData("lte", 4, 16, 1),
        InlineData("nr", 4, 32, 1),
        InlineData("none", 4, 1, 1),
        InlineData("GHC-Weighted", 8, 64, 1)
    ]
    public void Entries_radiate_their_printed_power_or_unit_power(string name, int antennas, int entries, double power)
    {
        Codebook codebook = Codebooks.Create(name, antennas);
        Assert.Equal((antennas, entries), (codebook.Antennas, codebook.Count));
        Assert.All(codebook, entry => Assert.Equal(power, entry.Power, 1e-6));
        Assert.All(codebook.AtUnitPower(), entry => Assert.Equal(1, entry.Power, 1e-12));
    }

    [Fact]
    public void The_fractional_sine_transform_is_a_unitary_square_root_of_the_sine_transform()
    {
        var root = BaseMatrices.Dfrst(4);
        Complex[] sine =
        [
            .. from i in Enumerable.Range(1, 4)
            from k in Enumerable.Range(1, 4)
            select (Complex)(Math.Sqrt(0.4) * Math.Sin(Math.PI * i * k / 5)),
        ];
        Plain.AssertClose(sine, (root * root).ToRowMajorArray(), 1e-12);
        Plain.AssertClose(
            [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1],
            (root * root.ConjugateTranspose()).ToRowMajorArray(),
            1e-12
        );
    }

    [
        Theory,
        InlineData("golden", 4, "--codebook"),
        InlineData("lte", 8, "--antennas"),
        InlineData("ghc-weighted", 2, "--antennas")
    ]
    public void An_undefined_codebook_is_refused(string name, int antennas, string place) =>
        Assert.Equal(place, Assert.Throws<InvalidInputException>(() => Codebooks.Create(name, antennas)).Place);
}
