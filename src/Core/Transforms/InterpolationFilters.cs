using MathNet.Numerics.LinearAlgebra;

namespace GhcLink.Transforms;

/// <summary>
/// Least-squares filters for the values between samples. A band is in cycles per sample, on either side of 0. The fits
/// are on Chebyshev nodes, which spreads the error almost evenly and so keeps the band's edge clean.
/// </summary>
internal static class InterpolationFilters
{
    /// <summary>An even number of taps, for the point halfway between the middle two.</summary>
    public static float[] Midpoint(int taps, double band)
    {
        double[] angles = Nodes(4 * taps, Math.Tau * band);
        float[] half = Fit(angles.Length, taps / 2, (row, pair) => 2 * Math.Cos(angles[row] * (pair + 0.5)), _ => 1);
        return [.. Enumerable.Reverse(half), .. half];
    }

    /// <summary>
    /// Half of a Farrow filter for the point u, from -1/2 to 1/2, after the middle of some pairs of samples. It weights
    /// each pair's sum by a polynomial in even powers of u or, if <paramref name="odd"/>, the later sample less the
    /// earlier by one in odd powers. The innermost pair comes first, and its lowest power first.
    /// </summary>
    public static float[] Farrow(int pairs, int terms, double band, bool odd)
    {
        (double Angle, double U)[] grid =
        [
            .. from angle in Nodes(8 * pairs, Math.Tau * band) from u in Nodes(4 * terms, 0.5) select (angle, u),
        ];
        Func<double, double> wave = odd ? Math.Sin : Math.Cos;
        return Fit(
            grid.Length,
            pairs * terms,
            (row, column) =>
                2
                * wave(grid[row].Angle * (column / terms + 0.5))
                * Math.Pow(grid[row].U, 2 * (column % terms) + (odd ? 1 : 0)),
            row => wave(grid[row].Angle * grid[row].U)
        );
    }

    private static double[] Nodes(int count, double limit) =>
        [.. Enumerable.Range(0, count).Select(k => limit * double.CosPi((k + 0.5) / (2 * count)))];

    private static float[] Fit(int rows, int columns, Func<int, int, double> basis, Func<int, double> target) =>
        [
            .. CreateMatrix
                .Dense(rows, columns, basis)
                .QR()
                .Solve(CreateVector.Dense(rows, target))
                .Select(weight => (float)weight),
        ];
}
