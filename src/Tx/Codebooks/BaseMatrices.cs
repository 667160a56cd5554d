using MathNet.Numerics.LinearAlgebra;

namespace GhcLink.Tx;

/// <summary>The two Golden numbers of the paper.</summary>
internal enum GoldenCase
{
    Real,
    Complex,
}

/// <summary>The square matrices whose columns the codebooks are cut from.</summary>
internal static class BaseMatrices
{
    public static readonly double GoldenRatio = (1 + Math.Sqrt(5)) / 2;

    /// <summary>
    /// The order of the fractional sine transform, which the paper leaves open: halfway to the sine transform.
    /// </summary>
    public const double DfrstOrder = 0.5;

    /// <summary>Eq. (9) as printed, which is not unitary.</summary>
    public static Matrix<Complex> GoldenHadamard(GoldenCase goldenCase, int size)
    {
        Complex theta = goldenCase == GoldenCase.Real ? GoldenRatio : new Complex(Math.Sqrt(3), 1) / 2;
        int half = size / 2;
        return Matrix<Complex>.Build.Dense(
            size,
            size,
            (row, column) =>
                theta
                / Math.Sqrt(Xi(goldenCase, size))
                * Sylvester(row % half, column % half)
                * (row >= half && column >= half ? 1 / theta - theta : 1)
        );
    }

    /// <summary>The scale of eq. (9): n ((1 + n)^q - (1 - n)^q) / 2^q, for a size of 2^q.</summary>
    public static double Xi(GoldenCase goldenCase, int size)
    {
        double n = Math.Sqrt(goldenCase == GoldenCase.Real ? 5 : 3),
            q = Math.Log2(size);
        return n * (Math.Pow(1 + n, q) - Math.Pow(1 - n, q)) / size;
    }

    public static Matrix<Complex> Hadamard(int size) =>
        Matrix<Complex>.Build.Dense(size, size, (row, column) => Sylvester(row, column) / Math.Sqrt(size));

    public static Matrix<Complex> Dft(int size) =>
        Matrix<Complex>.Build.Dense(size, size, (row, column) =>
            Phasor.Of((double)row * column / size) / Math.Sqrt(size)
        );

    /// <summary>
    /// The discrete fractional sine transform: the identity at order 0 and the DST-I at order 1. It turns the DST-I's
    /// Hermite-like eigenvectors, found from a tridiagonal matrix that commutes with it, by exp(-j pi order k).
    /// </summary>
    public static Matrix<Complex> Dfrst(int size, double order = DfrstOrder)
    {
        Matrix<double> commuting = Matrix<double>.Build.Dense(
            size,
            size,
            (row, column) =>
                row == column ? -2 * double.CosPi((row + 1.0) / (size + 1))
                : Math.Abs(row - column) == 1 ? -1
                : 0
        );
        Matrix<Complex> vectors = commuting.Evd(Symmetricity.Symmetric).EigenVectors.ToComplex();
        return vectors
            * Matrix<Complex>.Build.DenseDiagonal(size, size, k => Phasor.Of(-order * k / 2))
            * vectors.Transpose();
    }

    public static Matrix<Complex> Identity(int size) => Matrix<Complex>.Build.DenseIdentity(size);

    public static Precoder Columns(this Matrix<Complex> matrix, params IEnumerable<int> columns) =>
        Precoder.FromColumns(columns.Select(matrix.Column));

    public static Precoder FirstColumns(this Matrix<Complex> matrix, int count) =>
        matrix.Columns(Enumerable.Range(0, count));

    /// <summary>An entry, ±1, of Sylvester's Hadamard matrix.</summary>
    public static int Sylvester(int row, int column) => 1 - 2 * (int.PopCount(row & column) & 1);
}
