using GhcLink.Analysis;
using GhcLink.Randomness;
using GhcLink.Tx;

namespace GhcLink.Bench;

/// <summary>
/// The seeded searches behind the constants in <see cref="Codebooks"/> and <see cref="WeightedCodebook"/>.
/// </summary>
internal static class CodebookSearch
{
    private const ulong Seed = 2018;

    /// <summary>The design point: 16-QAM at this BER.</summary>
    private const double TargetBer = 1e-3;

    /// <summary>The s at which E[exp(-s gain)] weighs fades about as the design point does.</summary>
    private const double DesignExponent = 5;

    private static readonly int[] GoldenPowers = [0, 1, 2, 4, 6, 8];

    /// <summary>Of 50,000 random rotations, the one with the largest minimum chordal distance.</summary>
    public static int[] DftRotation(int antennas)
    {
        // Entry i overlaps entry 0 by the sums of its phases against the DFT's frequencies -1, 0 (twice) and 1.
        double Overlap(int[] u, int entry, int frequency) =>
            u.Select(
                    (step, k) =>
                        Phasor.Of(
                            (double)(step * entry % Codebooks.SixBits) / Codebooks.SixBits
                                + (double)frequency * k / antennas
                        )
                )
                .Aggregate(System.Numerics.Complex.Add)
                .Power();
        return Candidates(antennas, 50_000)
            .MinBy(u =>
                Math.Round(
                    Enumerable
                        .Range(1, Codebooks.SixBits / 2)
                        .Max(entry => Overlap(u, entry, -1) + 2 * Overlap(u, entry, 0) + Overlap(u, entry, 1)),
                    9
                )
            )!;
    }

    /// <summary>
    /// The best rotation for each split; then, for each trust in steps of 0.01, the split that needs the least SNR.
    /// </summary>
    public static IEnumerable<WeightedDesign> WeightedDesigns(int antennas)
    {
        var splits = GoldenPowers
            .AsParallel()
            .AsOrdered()
            .Select(power => (Power: power, Rotation: BestRotation(antennas, power)))
            .Select(split =>
                (
                    split.Power,
                    split.Rotation,
                    Gains: new GainSamples(WeightedCodebook.Build(split.Power, split.Rotation), 1 << 13, Seed)
                )
            )
            .ToList();
        return Enumerable
            .Range(0, 101)
            .Select(percent => percent / 100.0)
            .AsParallel()
            .AsOrdered()
            .Select(trust =>
                (
                    Trust: trust,
                    Split: splits.MinBy(split =>
                        new SemiAnalyticBer(split.Gains, trust).SnrFor(Constellation.Qam(16), TargetBer)
                    )
                )
            )
            .ToList()
            .DistinctBy(best => best.Split.Power)
            .Select(best => new WeightedDesign(antennas, best.Trust, best.Split.Power, best.Split.Rotation))
            .Reverse();
    }

    /// <summary>The best of many searches for each size of <c>grassmann</c> that is stored.</summary>
    public static void WritePackings(string path)
    {
        (int Antennas, int Rank, int Bits, int Searches)[] sizes =
        [
            (2, 1, 6, 8), (4, 1, 4, 8), (4, 1, 5, 200), (4, 1, 6, 60), (4, 2, 6, 8), (4, 3, 6, 4),
            (8, 1, 6, 8), (8, 2, 6, 2), (8, 3, 6, 2), (8, 4, 6, 2),
        ];
        using StreamWriter file = File.CreateText(path);
        file.Write(
            "# From the benchmark's packings command. Antennas, rank, bits, and an entry's weights times 10,000.\n"
        );
        foreach ((int antennas, int rank, int bits, int searches) in sizes)
        {
            Packing best = Enumerable
                .Range(0, searches)
                .AsParallel()
                .AsOrdered()
                .Select(seed => Packing.Search(antennas, rank, 1 << bits, steps: 3000, Seed + (ulong)seed))
                .ToList()
                .MinBy(packing => packing.Overlap)!;
            Console.WriteLine(
                $"{antennas} antennas, rank {rank}, {bits} bits: coherence {Math.Sqrt(best.Overlap):0.00000}"
            );
            foreach (Complex[] entry in best.Weights.Chunk(rank * antennas))
            {
                IEnumerable<int> cells = entry
                    .SelectMany(weight => new[] { weight.Real, weight.Imaginary })
                    .Select(part => (int)Math.Round(part / GrassmannCodebook.Unit));
                file.Write(FormattableString.Invariant($"{antennas},{rank},{bits},{string.Join(',', cells)}\n"));
            }
        }
    }

    /// <summary>Screens 1000 random rotations on a few channels, and decides among the best 20 on many.</summary>
    private static int[] BestRotation(int antennas, int goldenPower)
    {
        double Cost(int[] u, int channels) =>
            new GainSamples(WeightedCodebook.Build(goldenPower, u), channels, Seed).Laplace(DesignExponent, alpha: 1);
        return Candidates(antennas, 1000).OrderBy(u => Cost(u, 1 << 10)).Take(20).MinBy(u => Cost(u, 1 << 15))!;
    }

    /// <summary>The first antenna never turns, since a common phase changes nothing.</summary>
    private static IEnumerable<int[]> Candidates(int antennas, int count) =>
        Enumerable
            .Range(0, count)
            .Select(index => new RandomKey(Seed, Draw.Search, index))
            .Select(key =>
                (int[])[0, .. Enumerable.Range(1, antennas - 1).Select(k => (int)(key.Uniform(k) * Codebooks.SixBits))]
            );
}
