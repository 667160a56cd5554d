using GhcLink.Tracking;
using MathNet.Numerics.LinearAlgebra;
using static GhcLink.Tx.BaseMatrices;

namespace GhcLink.Tx;

/// <summary>The built-in codebooks, as their sources print them.</summary>
public static class Codebooks
{
    /// <summary>The name of the codebook whose reports move a beam: see <see cref="Codebook.IsTracking"/>.</summary>
    public const string Tracking = "ghc-tracking";

    internal const int SixBits = 64;

    private static readonly Definition[] Definitions =
    [
        new("ghc-real", [2, 4, 8], size => ColumnPairs(GoldenHadamard(GoldenCase.Real, size))),
        new("ghc-complex", [2, 4, 8], size => ColumnPairs(GoldenHadamard(GoldenCase.Complex, size))),
        new("ghc-real-literal", [2, 4, 8], size => Literal(GoldenCase.Real, size, turn: 0.5)),
        new("ghc-complex-literal", [2, 4, 8], size => Literal(GoldenCase.Complex, size, turn: -0.25)),
        new(WeightedCodebook.Name, [4, 8], size => WeightedCodebook.Create(size, trust: 1)),
        new(Tracking, [2, 4, 8], size => new TrackedBeam(size, 0).Candidates()),
        new("hadamard", [2, 4, 8], size => ColumnPairs(Hadamard(size))),
        new("dft", [2, 4, 8], size => Rotations(Dft(size).Columns(0, 1), DftRotation(size))),
        new("dfrst", [2, 4, 8], size => Rotations(Dfrst(size).Columns(0, 1), DftRotation(size))),
        new("diagonal", [2, 4, 8], AntennaPairs),
        new("lte", [4], _ => CellularCodebooks.Lte()),
        new("nr", [4], _ => CellularCodebooks.Nr()),
        new("none", [2, 4, 8], size => [Hadamard(size).Columns(0, 1)]),
    ];

    /// <summary>For one transmit antenna, which has no precoder and sends its symbols with no Alamouti code.</summary>
    public static Codebook OneAntenna { get; } = new("none", [new Precoder([1], [1])]) { IsPlain = true };

    /// <summary>Every name that <see cref="Create"/> takes.</summary>
    public static IReadOnlyList<string> Names { get; } =
        Array.AsReadOnly(Array.ConvertAll(Definitions, entry => entry.Name));

    /// <summary>
    /// Builds a codebook by name, in any letter case, at the power that its source prints. That is not always 1: with
    /// four antennas <c>ghc-real</c> radiates 3.21 dB more, and <c>ghc-complex</c> 1.25 dB. For a fair comparison, call
    /// <see cref="Codebook.AtUnitPower"/> on the result.
    /// </summary>
    /// <exception cref="InvalidInputException">The name is unknown, or not defined for so many antennas.</exception>
    public static Codebook Create(string name, int antennas = 4)
    {
        Definition definition =
            Find(name)
            ?? throw InvalidInputException.InSetting(
                nameof(name),
                "--codebook",
                $"'{name}' is unknown; use {string.Join(", ", Names)}"
            );
        return definition.Antennas.Contains(antennas)
            ? new Codebook(definition.Name, definition.Build(antennas)) { IsTracking = definition.Name == Tracking }
            : throw WrongSize(definition.Name, antennas);
    }

    /// <summary>The numbers of antennas that a codebook is defined for; none if the name is unknown.</summary>
    public static IReadOnlyList<int> AntennasOf(string name) => [.. Find(name)?.Antennas ?? []];

    internal static InvalidInputException WrongSize(string name, int antennas) =>
        InvalidInputException.InSetting(
            nameof(antennas),
            "--antennas",
            $"{name} is not defined for {antennas}; use {string.Join(", ", AntennasOf(name))}"
        );

    /// <summary>
    /// The vector u: the paper's for 2 antennas, IEEE 802.16e's for 4, and the result of our search for 8.
    /// </summary>
    internal static int[] DftRotation(int antennas) =>
        antennas switch
        {
            2 => [1, 7],
            4 => [1, 7, 52, 56],
            _ => [0, 8, 36, 15, 17, 50, 11, 24],
        };

    /// <summary>Eq. (4): entry i is diag(exp(j 2 pi u i / 64)) times the first.</summary>
    internal static IEnumerable<Precoder> Rotations(Precoder first, IReadOnlyList<int> u)
    {
        Complex[] Column(int index, int stream) =>
            [.. u.Select((step, antenna) => Turn((double)(step * index % SixBits) / SixBits) * first[antenna, stream])];
        return Enumerable.Range(0, SixBits).Select(index => new Precoder(Column(index, 0), Column(index, 1)));
    }

    private static Definition? Find(string name) =>
        Array.Find(Definitions, entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static IEnumerable<Precoder> ColumnPairs(Matrix<Complex> matrix) =>
        from first in Enumerable.Range(0, matrix.ColumnCount)
        from second in Enumerable.Range(0, matrix.ColumnCount)
        where first < second
        select matrix.Columns(first, second);

    /// <summary>Eq. (10) and (15) to the letter: one matrix times the powers of -1 or -j.</summary>
    private static IEnumerable<Precoder> Literal(GoldenCase goldenCase, int size, double turn)
    {
        Precoder first = GoldenHadamard(goldenCase, size).Columns(0, 1);
        return Enumerable.Range(0, SixBits).Select(index => first.Scale(Turn(turn * index)));
    }

    /// <summary>Each ordered pair of antennas, with the power split phi : 1.</summary>
    private static IEnumerable<Precoder> AntennaPairs(int size)
    {
        Complex[] Only(int antenna, double share) =>
            [
                .. Enumerable
                    .Range(0, size)
                    .Select(k => k == antenna ? Math.Sqrt(2 * share / (GoldenRatio + 1)) : Complex.Zero),
            ];
        return from strong in Enumerable.Range(0, size)
               from weak in Enumerable.Range(0, size)
               where strong != weak
               select new Precoder(Only(strong, GoldenRatio), Only(weak, 1));
    }

    private sealed record Definition(string Name, int[] Antennas, Func<int, IEnumerable<Precoder>> Build);
}
