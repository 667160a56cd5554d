using System.Numerics;
using GhcLink.Vectors;

namespace GhcLink.Transforms;

/// <summary>
/// A Fourier transform of a power of two from 256 up, with the same bits at every vector width. An instance is a
/// workspace for one thread.
/// </summary>
/// <remarks>
/// With n = 16 m + c and k = j + M l, where M is a sixteenth of the size: transform each column c over m, turn by
/// exp(−2πi c j / size), transpose, and transform each column j over c. Both transforms run down the columns, so no
/// butterfly crosses lanes.
/// </remarks>
internal sealed class Fft
{
    public const int SmallestSize = Simd.Row * Simd.Row;

    private readonly IqBuffer work;
    private readonly IqBuffer twiddles;
    private readonly ColumnTransform overRows;
    private readonly ColumnTransform overColumns = new(Simd.Row);
    private readonly int[] rowOf;

    /// <param name="size">The number of points.</param>
    /// <param name="scale">What the plain sums are multiplied by.</param>
    public Fft(int size, double scale)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(BitOperations.IsPow2(size) ? size : 0, SmallestSize, nameof(size));
        int rows = size / Simd.Row;
        work = new IqBuffer(size, 2);
        twiddles = new IqBuffer(size);
        overRows = new ColumnTransform(rows);
        rowOf = [.. Enumerable.Range(0, rows).Select(j => Reversed(j, rows))];
        IqSpan table = twiddles[0];
        for (int n = 0; n < size; n++)
        {
            (double sin, double cos) = double.SinCosPi(-2.0 * (n % Simd.Row) * rowOf[n / Simd.Row] / size);
            table[n] = new Complex(scale * cos, scale * sin);
        }
    }

    /// <summary>Where the caller puts what is to be transformed. A transform overwrites it.</summary>
    public IqSpan Input => work[0];

    /// <summary>X[k] = scale Σ x[n] exp(−2πi n k / size). The output may be <see cref="Input"/>.</summary>
    public void Forward(IqSpan output) => Run(work[0], output);

    /// <summary>The same with exp(+2πi n k / size), which is the forward transform with I and Q swapped.</summary>
    public void Inverse(IqSpan output) => Run(new(Input.Q, Input.I), new(output.Q, output.I));

    private static int Reversed(int index, int count)
    {
        int reversed = 0;
        for (int bit = 1; bit < count; bit *= 2)
        {
            reversed = 2 * reversed + (index / bit & 1);
        }

        return reversed;
    }

    private void Run(IqSpan data, IqSpan output)
    {
        Require.Length(output.Length, data.Length);
        IqSpan across = work[1];
        int rows = rowOf.Length;
        overRows.Run(data, Simd.Row);
        IqMath.Multiply(twiddles[0], data, data);
        Transposition.Run(data.I, rowOf, across.I);
        Transposition.Run(data.Q, rowOf, across.Q);
        overColumns.Run(across, rows);

        // The first 16 of the rows' order are that of 16 columns, spread out.
        for (int l = 0; l < Simd.Row; l++)
        {
            output.Slice(l * rows, rows).CopyFrom(across.Slice(rowOf[l] / (rows / Simd.Row) * rows, rows));
        }
    }
}
