using System.Runtime.CompilerServices;

namespace GhcLink.Vectors;

/// <summary>
/// A matrix-vector product, which is also a FIR filter: sum[i] = Σ weights[k] · rows[k · stride + i].
/// </summary>
internal readonly ref struct WeightedRows(
    ReadOnlySpan<float> weights,
    ReadOnlySpan<float> rows,
    int stride,
    Span<float> sum
) : IKernel
{
    private readonly ReadOnlySpan<float> weights = weights;
    private readonly ReadOnlySpan<float> rows = rows[..((weights.Length - 1) * stride + sum.Length)];
    private readonly Span<float> sum = sum;

    /// <summary>The number of weights must be a multiple of 4.</summary>
    public static void Sum(ReadOnlySpan<float> weights, ReadOnlySpan<float> rows, int stride, Span<float> sum)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(weights.Length % 4, 0);
        var kernel = new WeightedRows(weights, rows, stride, sum);
        Simd.Run(ref kernel, sum.Length);
    }

    [MethodImpl(Simd.Loop)]
    public void Run<TV>(int from, int to)
        where TV : struct, ILanes<TV>
    {
        ReadOnlySpan<float> w = weights,
            x = rows;
        int step = stride;
        for (int i = from; i < to; i += Simd.Row)
        {
            // Four chains hide the latency of the multiply-add.
            TV a = default,
                b = default,
                c = default,
                d = default;
            for (int k = 0, at = i; k < w.Length - 3; k += 4, at += 4 * step)
            {
                a = TV.Fma(TV.Of(w[k]), TV.Load(x, at), a);
                b = TV.Fma(TV.Of(w[k + 1]), TV.Load(x, at + step), b);
                c = TV.Fma(TV.Of(w[k + 2]), TV.Load(x, at + 2 * step), c);
                d = TV.Fma(TV.Of(w[k + 3]), TV.Load(x, at + 3 * step), d);
            }

            TV.Store((a + b) + (c + d), sum, i);
        }
    }
}
