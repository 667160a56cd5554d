using MathNet.Numerics.LinearAlgebra;

namespace GhcLink.Tx;

/// <summary>LTE's rank-2 codebook for four ports.</summary>
internal static class LteCodebook
{
    /// <summary>
    /// 3GPP 36.211 table 6.3.4.2.3-2: each u in eighths of a turn, and the column that goes with column 0.
    /// </summary>
    private static readonly (int[] Eighths, int Column)[] Table =
    [
        ([0, 4, 4, 4], 3),
        ([0, 6, 0, 2], 1),
        ([0, 0, 4, 0], 1),
        ([0, 2, 0, 6], 1),
        ([0, 5, 6, 7], 3),
        ([0, 7, 2, 5], 3),
        ([0, 1, 6, 3], 2),
        ([0, 3, 2, 1], 2),
        ([0, 4, 0, 0], 1),
        ([0, 6, 4, 6], 3),
        ([0, 0, 0, 4], 2),
        ([0, 2, 4, 2], 2),
        ([0, 4, 4, 0], 1),
        ([0, 4, 0, 4], 2),
        ([0, 0, 4, 4], 2),
        ([0, 0, 0, 0], 1),
    ];

    /// <summary>Two columns of the Householder matrix I - u u^H / 2.</summary>
    public static IEnumerable<Precoder> Entries() =>
        Table.Select(entry =>
            Matrix<Complex>
                .Build.Dense(
                    4,
                    4,
                    (row, column) =>
                        (row == column ? 1 : 0) - Phasor.Of((entry.Eighths[row] - entry.Eighths[column]) / 8.0) / 2
                )
                .Columns(0, entry.Column)
        );
}
