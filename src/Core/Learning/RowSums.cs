using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Learning;

/// <summary>
/// A complex FIR filter down rows of I, Q pairs: sum[i] = Σ taps[k] · rows[k · width + i]. With real taps, the rows may
/// hold any real numbers.
/// </summary>
internal readonly ref struct RowSums(
    ReadOnlySpan<float> taps,
    ReadOnlySpan<float> rows,
    int width,
    int hop,
    Span<float> sums
) : IKernel
{
    private readonly ReadOnlySpan<float> taps = taps;
    private readonly ReadOnlySpan<float> rows = rows[..((sums.Length - width) * hop + taps.Length / 2 * width)];
    private readonly Span<float> sums = sums;

    /// <summary>
    /// Fills each row of <paramref name="sums"/>, starting <paramref name="hop"/> rows later for each.
    /// </summary>
    /// <param name="taps">I, Q pairs, for the oldest row first.</param>
    /// <param name="rows">The input.</param>
    /// <param name="width">Floats in a row, a multiple of 16.</param>
    /// <param name="hop">Input rows from one sum to the next.</param>
    /// <param name="sums">Whole rows.</param>
    public static void Fill(ReadOnlySpan<float> taps, ReadOnlySpan<float> rows, int width, int hop, Span<float> sums)
    {
        var kernel = new RowSums(taps, rows, width, hop, sums);
        Simd.Run(ref kernel, width);
    }

    [MethodImpl(Simd.Loop)]
    public void Run<TV>(int from, int to)
        where TV : struct, ILanes<TV>
    {
        ReadOnlySpan<float> w = taps,
            x = rows;
        Span<float> result = sums;
        int step = width;
        TV negateEven = TV.Alternate(-0f, 0f);
        for (int row = 0; row < result.Length; row += step)
        {
            for (int i = from; i < to; i += Simd.Row)
            {
                TV byRe = default,
                    byIm = default;
                for (int k = 0, at = row * hop + i; k < w.Length - 1; k += 2, at += step)
                {
                    TV value = TV.Load(x, at);
                    byRe = TV.Fma(TV.Of(w[k]), value, byRe);
                    byIm = TV.Fma(TV.Of(w[k + 1]), value, byIm);
                }

                TV.Store(byRe + (TV.SwapPairs(byIm) ^ negateEven), result, row + i);
            }
        }
    }
}
