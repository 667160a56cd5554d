namespace GhcLink.Bench;

/// <summary>The rivals of a tracked beam that put all their power on one beam, for four antennas.</summary>
internal static class OneBeamCodebooks
{
    private const int Antennas = 4;

    /// <summary>NR's Type I codebook for one layer: 38.214 table 5.2.2.2.1-5 with N1 = 2, N2 = 1 and mode 1.</summary>
    public static Codebook TypeOne { get; } =
        Create(
            "Type I",
            from beam in Enumerable.Range(0, 8)
            from cophase in Enumerable.Range(0, 4)
            let step = Complex.FromPolarCoordinates(1, Math.PI * beam / 4)
            let turn = Complex.Pow(Complex.ImaginaryOne, cophase)
            select new[] { 1, step, turn, turn * step }
        );

    /// <summary>A seeded search pushes each line away from the others, at the end only from the closest.</summary>
    public static Codebook Packed { get; } = Create("64 packed lines", Pack(64, new Random(1)));

    /// <summary>The largest overlap of two entries. The best known for 64 lines is 0.687.</summary>
    public static double Coherence(Codebook codebook)
    {
        Complex[][] lines = [.. codebook.Select(entry => entry.FirstColumn.ToArray())];
        return lines.Max(line => lines.Where(other => other != line).Max(other => Overlap(other, line).Magnitude));
    }

    private static Complex[][] Pack(int count, Random random)
    {
        Complex Draw() => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5);
        Complex[][] lines = [.. Enumerable.Range(0, count).Select(_ => Unit([Draw(), Draw(), Draw(), Draw()]))];
        for (double sharpness = 4; sharpness < 400; sharpness *= 1.002)
        {
            foreach ((int index, Complex[] line) in lines.Index())
            {
                var away = new Complex[Antennas];
                double total = 0;
                foreach (Complex[] other in lines.Where(other => other != line))
                {
                    Complex overlap = Overlap(other, line);
                    double weight = Math.Pow(overlap.Magnitude, sharpness);
                    total += weight;
                    away = [.. away.Zip(other, (sum, part) => sum + weight * overlap * part)];
                }

                lines[index] = Unit([.. line.Zip(away, (part, push) => part - 2 / sharpness * push / total)]);
            }
        }

        return lines;
    }

    private static Complex Overlap(Complex[] left, Complex[] right) =>
        left.Zip(right, (a, b) => Complex.Conjugate(a) * b).Aggregate(Complex.Add);

    private static Complex[] Unit(Complex[] line) => Array.ConvertAll(line, part => part / Math.Sqrt(line.Energy()));

    private static Codebook Create(string name, IEnumerable<Complex[]> lines) =>
        new(name, lines.Select(line => new Precoder(Unit(line), new Complex[Antennas])));
}
