namespace GhcLink.Vectors;

/// <summary>Gains as a row of I, Q pairs, which is how filters hold them.</summary>
internal static class GainRow
{
    /// <summary>The floats in a row, with its padding.</summary>
    public static int Width(int gains) => (2 * gains + Simd.Row - 1) / Simd.Row * Simd.Row;

    public static void Write(ReadOnlySpan<Complex> gains, Span<float> row)
    {
        for (int k = 0; k < gains.Length; k++)
        {
            (row[2 * k], row[2 * k + 1]) = ((float)gains[k].Real, (float)gains[k].Imaginary);
        }
    }

    public static void Read(ReadOnlySpan<float> row, Span<Complex> gains)
    {
        for (int k = 0; k < gains.Length; k++)
        {
            gains[k] = new Complex(row[2 * k], row[2 * k + 1]);
        }
    }
}
