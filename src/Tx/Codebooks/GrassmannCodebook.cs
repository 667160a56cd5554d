using System.Collections.Concurrent;
using System.Globalization;

namespace GhcLink.Tx;

/// <summary>
/// Well-packed lines or subspaces. The usual sizes are the results of long searches, which the benchmark's
/// <c>packings</c> command repeats. Any other size gets a short search when it is first needed.
/// </summary>
internal static class GrassmannCodebook
{
    /// <summary>A stored weight is a whole number of these.</summary>
    public const double Unit = 1e-4;

    /// <summary>The products that a short search may take, which is about a second's work.</summary>
    private const double SearchProducts = 2e8;

    private const int MostSteps = 2000;

    private static readonly ConcurrentDictionary<(int Antennas, int Rank, int Bits), Lazy<Packing>> Known = new();

    /// <summary>As many columns as antennas span the whole space, so there is one entry.</summary>
    public static IEnumerable<Precoder> Entries(int antennas, int rank, int bits) =>
        rank == antennas
            ? [BaseMatrices.Identity(antennas).FirstColumns(rank)]
            : Known.GetOrAdd((antennas, rank, bits), _ => new(() => Find(antennas, rank, bits))).Value.Entries;

    /// <summary>A line holds the antennas, the rank, the bits, and one entry's weights, column by column.</summary>
    private static Packing Find(int antennas, int rank, int bits)
    {
        using var stored = new StreamReader(
            typeof(GrassmannCodebook).Assembly.GetManifestResourceStream("packings.csv")!
        );
        string size = string.Create(CultureInfo.InvariantCulture, $"{antennas},{rank},{bits},");
        Complex[] weights =
        [
            .. from line in stored.ReadToEnd().Split('\n')
            where line.StartsWith(size, StringComparison.Ordinal)
            from parts in line[size.Length..]
                .Split(',')
                .Select(cell => int.Parse(cell, CultureInfo.InvariantCulture))
                .Chunk(2)
            select new Complex(parts[0], parts[1]) * Unit,
        ];
        double perStep = (1L << 2 * bits) / 2.0 * rank * rank * (antennas + 4);
        return weights.Length > 0
            ? new Packing(antennas, rank, weights)
            : Packing.Search(antennas, rank, 1 << bits, (int)Math.Min(MostSteps, SearchProducts / perStep), seed: 0);
    }
}
