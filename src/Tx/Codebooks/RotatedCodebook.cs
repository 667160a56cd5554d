using System.Collections.Concurrent;
using GhcLink.Randomness;

namespace GhcLink.Tx;

/// <summary>The codebooks of eq. (4): of M entries, entry i is diag(exp(j 2 pi u i / M)) times the first.</summary>
internal static class RotatedCodebook
{
    /// <summary>The terms that a search may add up, which take some hundredths of a second.</summary>
    private const int SearchTerms = 30_000_000;

    private static readonly ConcurrentDictionary<(int Antennas, int Bits), int[]> Found = new();

    public static IEnumerable<Precoder> Entries(Precoder first, IReadOnlyList<int> u, int count = Codebooks.SixBits) =>
        from index in Enumerable.Range(0, count)
        select Precoder.FromColumns(
            from beam in Enumerable.Range(0, first.Beams)
            select u.Select((step, antenna) => Phasor.Of((double)(step * index % count) / count) * first[antenna, beam])
        );

    /// <summary>
    /// The vector u, which serves every rank. For 6 bits it is the paper's for 2 antennas, IEEE 802.16e's for 4, and
    /// the result of a long search for 8.
    /// </summary>
    public static int[] DftRotation(int antennas, int bits = Codebooks.DefaultIndexBits) =>
        (antennas, bits) switch
        {
            (2, 6) => [1, 7],
            (4, 6) => [1, 7, 52, 56],
            (8, 6) => [0, 8, 36, 15, 17, 50, 11, 24],
            var size => Found.GetOrAdd(size, key => Search(key.Antennas, 1 << key.Bits)),
        };

    /// <summary>Of some seeded random vectors, the one whose entries overlap least at ranks 1 and 2.</summary>
    private static int[] Search(int antennas, int count)
    {
        int steps = Math.Max(antennas, count);
        Complex[] turns = [.. Enumerable.Range(0, steps).Select(step => Phasor.Of((double)step / steps))];
        double Overlap(int[] u, int entry, int frequency)
        {
            Complex sum = 0;
            for (int k = 0; k < antennas; k++)
            {
                sum += turns[(u[k] * entry * (steps / count) + frequency * k * (steps / antennas)) & (steps - 1)];
            }

            return sum.Power();
        }

        // Every entry has the neighbours that entry 0 has, and entries i and −i lie alike.
        double Worst(int[] u)
        {
            (double lines, double planes) = (0, 0);
            for (int entry = 1; entry <= count / 2; entry++)
            {
                double own = Overlap(u, entry, 0);
                lines = Math.Max(lines, own);
                planes = Math.Max(planes, own + (Overlap(u, entry, -1) + Overlap(u, entry, 1)) / 2);
            }

            return Math.Round(lines + planes, 6);
        }

        return Enumerable
            .Range(0, Math.Min(5000, SearchTerms / (2 * count * antennas)))
            .Select(index => new RandomKey(0, Draw.Search, index))
            .Select(key => (int[])[0, .. Enumerable.Range(1, antennas - 1).Select(k => (int)(key.Uniform(k) * count))])
            .MinBy(Worst)!;
    }
}
