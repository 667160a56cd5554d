using System.Runtime.CompilerServices;

namespace GhcLink.Vectors;

/// <summary>A dot product whose rounding does not depend on the vector width.</summary>
internal ref struct DotProduct : IKernel
{
    private ReadOnlySpan<float> left;
    private ReadOnlySpan<float> right;
    private ColumnSums sums;

    public static float Of(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        Require.Length(right.Length, left.Length);
        var kernel = new DotProduct { left = left, right = right };
        Simd.Run(ref kernel, left.Length);
        return kernel.sums.Total();
    }

    [MethodImpl(Simd.Loop)]
    public void Run<TV>(int from, int to)
        where TV : struct, ILanes<TV>
    {
        ReadOnlySpan<float> x = left,
            y = right;
        TV sum = default;
        for (int i = from; i < to; i += Simd.Row)
        {
            sum = TV.Fma(TV.Load(x, i), TV.Load(y, i), sum);
        }

        sums.Add(sum, from);
    }
}
