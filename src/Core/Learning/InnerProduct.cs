using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Learning;

/// <summary>Σ conj(left) · right over I, Q pairs. Its real part is the dot product of the floats.</summary>
internal ref struct InnerProduct : IKernel
{
    private ReadOnlySpan<float> left;
    private ReadOnlySpan<float> right;
    private ColumnSums re;
    private ColumnSums im;

    /// <summary>The length must be a multiple of 16.</summary>
    public static Complex Of(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        Require.Length(right.Length, left.Length);
        var kernel = new InnerProduct { left = left, right = right };
        Simd.Run(ref kernel, left.Length);
        return new Complex(kernel.re.Total(), kernel.im.Total());
    }

    [MethodImpl(Simd.Loop)]
    public void Run<TV>(int from, int to)
        where TV : struct, ILanes<TV>
    {
        ReadOnlySpan<float> x = left,
            y = right;

        // Two rows at a time hide the latency of the multiply-add.
        TV straight = default,
            crossed = default,
            nextStraight = default,
            nextCrossed = default;
        int i = from;
        for (; i + Simd.Row < to; i += 2 * Simd.Row)
        {
            TV a = TV.Load(x, i),
                b = TV.Load(y, i),
                c = TV.Load(x, i + Simd.Row),
                d = TV.Load(y, i + Simd.Row);
            straight = TV.Fma(a, b, straight);
            crossed = TV.Fma(a, TV.SwapPairs(b), crossed);
            nextStraight = TV.Fma(c, d, nextStraight);
            nextCrossed = TV.Fma(c, TV.SwapPairs(d), nextCrossed);
        }

        if (i < to)
        {
            straight = TV.Fma(TV.Load(x, i), TV.Load(y, i), straight);
            crossed = TV.Fma(TV.Load(x, i), TV.SwapPairs(TV.Load(y, i)), crossed);
        }

        re.Add(straight + nextStraight, from);
        im.Add((crossed + nextCrossed) ^ TV.Alternate(0f, -0f), from);
    }
}
