namespace GhcLink.Coding;

/// <summary>A modulation and coding scheme of TS 38.214, Tables 5.1.3.1-1 and 5.1.3.1-2.</summary>
public readonly record struct Mcs
{
    private static readonly IReadOnlyList<Mcs> UpTo64Qam = Tabulate(
        (2, [120, 157, 193, 251, 308, 379, 449, 526, 602, 679]),
        (4, [340, 378, 434, 490, 553, 616, 658]),
        (6, [438, 466, 517, 567, 616, 666, 719, 772, 822, 873, 910, 948])
    );

    private static readonly IReadOnlyList<Mcs> UpTo256Qam = Tabulate(
        (2, [120, 193, 308, 449, 602]),
        (4, [378, 434, 490, 553, 616, 658]),
        (6, [466, 517, 567, 616, 666, 719, 772, 822, 873]),
        (8, [682.5, 711, 754, 797, 841, 885, 916.5, 948])
    );

    private Mcs(int index, int bitsPerSymbol, double codeRate)
    {
        Index = index;
        BitsPerSymbol = bitsPerSymbol;
        CodeRate = codeRate;
    }

    /// <summary>The row of its table, from 0.</summary>
    public int Index { get; }

    /// <summary>Qm.</summary>
    public int BitsPerSymbol { get; }

    /// <summary>R, the target rate.</summary>
    public double CodeRate { get; }

    /// <summary>Information bits for each symbol. In table 1, that of row 17 is just below that of row 16.</summary>
    public double Efficiency => BitsPerSymbol * CodeRate;

    /// <summary>The rows of a table that have a rate, by index.</summary>
    /// <param name="number">1, up to 64-QAM, or 2, up to 256-QAM.</param>
    public static IReadOnlyList<Mcs> Table(int number) => Require.Within(number, 1, 2) == 1 ? UpTo64Qam : UpTo256Qam;

    private static IReadOnlyList<Mcs> Tabulate(params (int BitsPerSymbol, double[] RatesIn1024)[] groups) =>
        [
            .. groups
                .SelectMany(group => group.RatesIn1024, (group, rate) => (group.BitsPerSymbol, Rate: rate / 1024))
                .Select((row, index) => new Mcs(index, row.BitsPerSymbol, row.Rate)),
        ];
}
