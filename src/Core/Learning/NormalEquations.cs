namespace GhcLink.Learning;

/// <summary>Solves the equations of least squares in place. MathNet's solvers would allocate in every call.</summary>
internal static class NormalEquations
{
    /// <summary>
    /// Solves G x = b by Cholesky's method, and returns bᴴx, the energy that the fit explains. An unknown that adds
    /// nothing to those before it is set to zero.
    /// </summary>
    /// <param name="gram">The lower triangle of the Hermitian G, row by row in a square. It is overwritten.</param>
    /// <param name="values">b, and then x.</param>
    public static double Solve(Span<Complex> gram, Span<Complex> values)
    {
        Factor(gram, values.Length);
        return Substitute(gram, values);
    }

    /// <summary>The first half of <see cref="Solve"/>, to be done once for many right-hand sides.</summary>
    public static void Factor(Span<Complex> gram, int size)
    {
        for (int i = 0; i < size; i++)
        {
            // The diagonal keeps the reciprocals, so that a dropped unknown is a plain zero.
            Span<Complex> row = gram.Slice(i * size, i + 1);
            for (int k = 0; k < i; k++)
            {
                row[k] = (row[k] - Dot(row[..k], gram.Slice(k * size, k))) * gram[k * size + k].Real;
            }

            double pivot = row[i].Real - Dot(row[..i], row[..i]).Real;
            row[i] = pivot > 1e-7 * row[i].Real ? 1 / Math.Sqrt(pivot) : 0;
        }
    }

    /// <summary>The second half.</summary>
    public static double Substitute(ReadOnlySpan<Complex> gram, Span<Complex> values)
    {
        int size = values.Length;
        double explained = 0;
        for (int i = 0; i < size; i++)
        {
            for (int k = 0; k < i; k++)
            {
                values[i] -= gram[i * size + k] * values[k];
            }

            values[i] *= gram[i * size + i].Real;
            explained += values[i].Power();
        }

        for (int i = size - 1; i >= 0; i--)
        {
            values[i] *= gram[i * size + i].Real;
            for (int k = 0; k < i; k++)
            {
                values[k] -= Complex.Conjugate(gram[i * size + k]) * values[i];
            }
        }

        return explained;
    }

    /// <summary>Σ left · conj(right).</summary>
    private static Complex Dot(ReadOnlySpan<Complex> left, ReadOnlySpan<Complex> right)
    {
        double re = 0,
            im = 0;
        for (int k = 0; k < left.Length; k++)
        {
            re += left[k].Real * right[k].Real + left[k].Imaginary * right[k].Imaginary;
            im += left[k].Imaginary * right[k].Real - left[k].Real * right[k].Imaginary;
        }

        return new Complex(re, im);
    }
}
