namespace GhcLink.Tx;

/// <summary>
/// NR's Type I single-panel codebook in mode 1: 38.214 section 5.2.2.2.1. Entries run through i11, i12, i13 and i2,
/// the last changing fastest.
/// </summary>
internal static class TypeOneCodebook
{
    private const int Oversampling = 4;

    /// <summary>Those of table 5.2.2.2.1-2 with 2, 4, 8, 16 or 32 ports.</summary>
    public static IReadOnlyList<AntennaArray> Arrays { get; } =
    [
        .. from ports in (int[])[2, 4, 8, 16, 32]
           from rows in (int[])[1, 2, 4]
           where 2 * rows * rows <= ports
           select new AntennaArray(rows, ports / 2 / rows, 2),
    ];

    /// <summary>From 16 ports on, ranks 3 and 4 are built in another way, which is left out.</summary>
    public static int HighestRank(AntennaArray array) =>
        !Arrays.Contains(array) ? 0
        : array.Ports is 4 or 8 ? 4
        : 2;

    /// <summary>The values of i2, which is the part of a report that each subband has for itself.</summary>
    public static int CoPhases(int rank) => rank == 1 ? 4 : 2;

    public static IEnumerable<Precoder> Entries(AntennaArray array, int rank) =>
        from across in Enumerable.Range(0, Beams(array.Columns))
        from down in Enumerable.Range(0, Beams(array.Rows))
        from offset in Offsets(array, rank)
        from coPhase in Enumerable.Range(0, CoPhases(rank))
        let first = Beam(array, across, down)
        let second = Beam(array, across + Oversampling * offset.K1, down + Oversampling * offset.K2)
        let phase = Phasor.Of(coPhase / 4.0)
        select rank <= 2
            ? Precoder.FromColumns(((Complex[][])[Column(first, phase), Column(second, -phase)])[..rank])
            : Precoder.FromColumns(
                (
                    (Complex[][])
                        [Column(first, phase), Column(second, phase), Column(first, -phase), Column(second, -phase)]
                )[..rank]
            );

    private static int Beams(int antennas) => antennas > 1 ? Oversampling * antennas : 1;

    /// <summary>How far the second beam lies from the first, for each i13: tables 5.2.2.2.1-3 and -4.</summary>
    private static (int K1, int K2)[] Offsets(AntennaArray array, int rank) =>
        (rank, array.Columns, array.Rows) switch
        {
            (1, _, _) or (_, 1, 1) => [(0, 0)],
            (2, 2, 1) => [(0, 0), (1, 0)],
            (2, _, 1) => [(0, 0), (1, 0), (2, 0), (3, 0)],
            (2, var n1, var n2) => [(0, 0), (1, 0), (0, 1), n1 == n2 ? (1, 1) : (2, 0)],
            (_, 2, 1) => [(1, 0)],
            (_, 4, 1) => [(1, 0), (2, 0), (3, 0)],
            _ => [(1, 0), (0, 1), (1, 1)],
        };

    /// <summary>One polarisation's half of a column of unit length.</summary>
    private static Complex[] Beam(AntennaArray array, int across, int down) =>
        [
            .. from column in Enumerable.Range(0, array.Columns)
               from row in Enumerable.Range(0, array.Rows)
               select Phasor.Of(
                   (double)across * column / Beams(array.Columns) + (double)down * row / Beams(array.Rows)
               )
                   / Math.Sqrt(array.Ports),
        ];

    private static Complex[] Column(Complex[] beam, Complex phase) => [.. beam, .. beam.Select(each => phase * each)];
}
