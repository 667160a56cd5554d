using static GhcLink.Tx.BaseMatrices;

namespace GhcLink.Tx;

/// <summary>
/// <c>ghc-weighted</c>, this project's design and not the paper's: two Golden-Hadamard beams with unequal power, turned
/// antenna by antenna into 64 entries of unit power. The less feedback can be trusted, the more even the split.
/// </summary>
public static class WeightedCodebook
{
    /// <summary>The name of the codebook, in settings and results.</summary>
    public const string Name = "ghc-weighted";

    /// <summary>The result of the search in GhcLink.Analysis, which a test repeats. Most trusting first.</summary>
    internal static readonly WeightedDesign[] Designs =
    [
        new(4, 0.93, 8, [0, 49, 52, 62]),
        new(4, 0.92, 6, [0, 49, 52, 62]),
        new(4, 0.89, 4, [0, 9, 63, 15]),
        new(4, 0.84, 2, [0, 42, 38, 7]),
        new(4, 0.79, 1, [0, 49, 21, 23]),
        new(4, 0, 0, [0, 53, 46, 36]),
        new(8, 0.88, 8, [0, 1, 36, 18, 25, 24, 20, 33]),
        new(8, 0.87, 6, [0, 1, 36, 18, 25, 24, 20, 33]),
        new(8, 0.85, 4, [0, 1, 36, 18, 25, 24, 20, 33]),
        new(8, 0.84, 2, [0, 1, 36, 18, 25, 24, 20, 33]),
        new(8, 0, 0, [0, 8, 58, 31, 2, 9, 13, 35]),
    ];

    /// <summary>Builds the codebook for 4 or 8 antennas.</summary>
    /// <param name="antennas">The number of transmit antennas.</param>
    /// <param name="trust">
    /// The correlation, 0 to 1, between the channel that is selected for and the one that is met.
    /// </param>
    public static Codebook Create(int antennas, double trust)
    {
        Require.Within(trust, 0, 1);
        WeightedDesign design =
            Array.Find(Designs, design => design.Antennas == antennas && design.Trust <= trust)
            ?? throw Codebooks.WrongSize(Name, antennas);
        return Build(design.GoldenPower, design.Rotation);
    }

    /// <summary>
    /// diag(exp(j 2 pi u i / 64)) G[:, (0, 1)] diag(sqrt p1, sqrt p2), with p1 / p2 a power of the golden ratio.
    /// </summary>
    internal static Codebook Build(int goldenPower, IReadOnlyList<int> rotation)
    {
        var beams = GoldenHadamard(GoldenCase.Real, rotation.Count);
        beams.SetColumn(0, beams.Column(0) * Math.Pow(GoldenRatio, goldenPower / 2.0));
        return new Codebook(Name, RotatedCodebook.Entries(beams.Columns(0, 1), rotation)).AtUnitPower();
    }
}

/// <summary>
/// The split, phi^<paramref name="GoldenPower"/> : 1, and the rotation for trust from <paramref name="Trust"/> up.
/// </summary>
internal sealed record WeightedDesign(int Antennas, double Trust, int GoldenPower, int[] Rotation);
