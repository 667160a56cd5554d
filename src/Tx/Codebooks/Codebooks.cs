using GhcLink.Tracking;
using MathNet.Numerics.LinearAlgebra;
using static GhcLink.Tx.BaseMatrices;

namespace GhcLink.Tx;

/// <summary>The built-in codebooks, as their sources print them.</summary>
public static class Codebooks
{
    /// <summary>The name of the codebook whose reports move a beam: see <see cref="Codebook.IsTracking"/>.</summary>
    public const string Tracking = "ghc-tracking";

    /// <summary>The bits of an index of <c>dft</c> and <c>grassmann</c>, unless others are asked for.</summary>
    public const int DefaultIndexBits = 6;

    /// <summary>The most that may be asked for.</summary>
    public const int MaxIndexBits = 12;

    internal const int SixBits = 64;

    private static readonly int[] Few = [2, 4, 8],
        Many = [2, 4, 8, 16, 32];

    private static readonly Definition[] Definitions =
    [
        new("ghc-real", Few, size => ColumnSets(GoldenHadamard(GoldenCase.Real, size.Antennas), size.Beams)),
        new("ghc-complex", Few, size => ColumnSets(GoldenHadamard(GoldenCase.Complex, size.Antennas), size.Beams)),
        new("ghc-real-literal", Few, size => Literal(GoldenCase.Real, size, turn: 0.5)),
        new("ghc-complex-literal", Few, size => Literal(GoldenCase.Complex, size, turn: -0.25)),
        new(WeightedCodebook.Name, [4, 8], size => WeightedCodebook.Create(size.Antennas, trust: 1))
        {
            Ranks = _ => [],
        },
        new(Tracking, Few, size => new TrackedBeam(size.Antennas, 0).Candidates()) { Ranks = _ => [] },
        new("hadamard", Few, size => ColumnSets(Hadamard(size.Antennas), size.Beams)),
        new("dft", Many, size => Rotations(Dft(size.Antennas), size.Beams, size.Bits)) { HasIndexBits = true },
        new("dfrst", Few, size => Rotations(Dfrst(size.Antennas), size.Beams, DefaultIndexBits)),
        new("diagonal", Few, size => AntennaPairs(size.Antennas)) { Ranks = _ => [2] },
        new("lte", [4], _ => LteCodebook.Entries()) { Ranks = _ => [2] },
        new("nr", Many, size => TypeOneCodebook.Entries(size.Array, size.Beams))
        {
            Ranks = array => Enumerable.Range(1, TypeOneCodebook.HighestRank(array)),
            GroupSize = TypeOneCodebook.CoPhases,
        },
        new("none", [1, .. Many], size =>
            [size.IsAlamouti ? Hadamard(size.Antennas).Columns(0, 1) : Identity(size.Antennas).FirstColumns(size.Beams)]
        ),
        new("grassmann", Many, size => GrassmannCodebook.Entries(size.Antennas, size.Beams, size.Bits))
        {
            HasIndexBits = true,
        },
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
    public static Codebook Create(string name, int antennas = 4) =>
        AntennasOf(Need(name).Name).Contains(antennas)
            ? ForAlamouti(name, AntennaArray.Row(antennas), DefaultIndexBits)
            : throw WrongSize(Need(name).Name, antennas);

    /// <summary>
    /// The same for any array, which shapes <c>nr</c>, and any size of <c>dft</c> and <c>grassmann</c>.
    /// </summary>
    /// <exception cref="InvalidInputException">The name is unknown, or not defined for that array.</exception>
    public static Codebook ForAlamouti(string name, AntennaArray array, int indexBits)
    {
        Definition definition = Need(name, array, AntennasOf(name), indexBits);
        return new Codebook(definition.Name, definition.Build(new(array, 2, indexBits, IsAlamouti: true)))
        {
            IsTracking = definition.Name == Tracking,
        };
    }

    /// <summary>
    /// A codebook with a column for each layer, or for each beam of a scheme. With several ranks it has the entries of
    /// each in turn. A report on <c>nr</c> names the beams once for the whole band, and only i2 for each subband.
    /// </summary>
    /// <exception cref="InvalidInputException">The name is unknown, or not defined for that array or rank.</exception>
    public static Codebook ForLayers(string name, AntennaArray array, IEnumerable<int> ranks, int indexBits)
    {
        Definition definition = Need(name, array, Need(name).Antennas, indexBits);
        IReadOnlyList<int> defined = RanksOf(name, array);
        IEnumerable<Precoder> Entries(int rank) =>
            defined.Contains(rank)
                ? definition.Build(new(array, rank, indexBits, IsAlamouti: false))
                : throw InvalidInputException.InSetting(
                    nameof(ranks),
                    "--layers",
                    $"{definition.Name} has no rank {rank} on {array.Ports} antennas; "
                        + (defined.Count > 0 ? $"use {string.Join(", ", defined)}" : "it is only for the Alamouti code")
                );
        return new Codebook(definition.Name, ranks.Order().Distinct().SelectMany(Entries), definition.GroupSize);
    }

    /// <summary>The numbers of antennas that a codebook is defined for; none if the name is unknown.</summary>
    public static IReadOnlyList<int> AntennasOf(string name) =>
        [.. Find(name)?.Antennas.Where(count => count > 1) ?? []];

    /// <summary>The ranks that <see cref="ForLayers"/> takes for an array; none if the name is unknown.</summary>
    public static IReadOnlyList<int> RanksOf(string name, AntennaArray array) =>
        Find(name) is Definition definition && definition.Antennas.Contains(array.Ports)
            ? [.. definition.Ranks(array)]
            : [];

    /// <summary>Whether the bits of a codebook's index can be chosen.</summary>
    public static bool HasIndexBits(string name) => Find(name)?.HasIndexBits ?? false;

    internal static InvalidInputException WrongSize(string name, int antennas) =>
        InvalidInputException.InSetting(
            nameof(antennas),
            "--antennas",
            $"{name} is not defined for {antennas}; use {string.Join(", ", AntennasOf(name))}"
        );

    private static Definition? Find(string name) =>
        Array.Find(Definitions, entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static Definition Need(string name) =>
        Find(name)
        ?? throw InvalidInputException.InSetting(
            nameof(name),
            "--codebook",
            $"'{name}' is unknown; use {string.Join(", ", Names)}"
        );

    private static Definition Need(string name, AntennaArray array, IReadOnlyList<int> antennas, int indexBits)
    {
        Definition definition = Need(name);
        Require.Within(indexBits, 1, MaxIndexBits);
        return !antennas.Contains(array.Ports) ? throw WrongSize(definition.Name, array.Ports)
            : definition.GroupSize is null || TypeOneCodebook.Arrays.Contains(array) ? definition
            : throw InvalidInputException.InSetting(
                nameof(array),
                "--tx-array",
                $"nr is not defined for {array}; use {string.Join(", ", TypeOneCodebook.Arrays)}"
            );
    }

    /// <summary>Every choice of so many columns, in the order of a dictionary.</summary>
    private static IEnumerable<Precoder> ColumnSets(Matrix<Complex> matrix, int count)
    {
        IEnumerable<int[]> From(int first, int left) =>
            left == 0
                ? [[]]
                : from column in Enumerable.Range(first, matrix.ColumnCount - first)
                  from rest in From(column + 1, left - 1)
                  select (int[])[column, .. rest];
        return From(0, count).Select(columns => matrix.Columns(columns));
    }

    private static IEnumerable<Precoder> Rotations(Matrix<Complex> matrix, int beams, int bits) =>
        RotatedCodebook.Entries(
            matrix.FirstColumns(beams),
            RotatedCodebook.DftRotation(matrix.RowCount, bits),
            1 << bits
        );

    /// <summary>Eq. (10) and (15) to the letter: one matrix times the powers of -1 or -j.</summary>
    private static IEnumerable<Precoder> Literal(GoldenCase goldenCase, Size size, double turn)
    {
        Precoder first = GoldenHadamard(goldenCase, size.Antennas).FirstColumns(size.Beams);
        return Enumerable.Range(0, SixBits).Select(index => first.Scale(Phasor.Of(turn * index)));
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

    private sealed record Size(AntennaArray Array, int Beams, int Bits, bool IsAlamouti)
    {
        public int Antennas => Array.Ports;
    }

    private sealed record Definition(string Name, int[] Antennas, Func<Size, IEnumerable<Precoder>> Build)
    {
        /// <summary>Those that it has for layers.</summary>
        public Func<AntennaArray, IEnumerable<int>> Ranks { get; init; } =
            array => Enumerable.Range(1, Math.Min(array.Ports, SpatialScheme.MaxBeams));

        public Func<int, int>? GroupSize { get; init; }

        public bool HasIndexBits { get; init; }
    }
}
