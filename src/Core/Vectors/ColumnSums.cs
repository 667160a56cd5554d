using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GhcLink.Vectors;

/// <summary>
/// One running sum for each of the 16 columns, added up in an order that does not depend on the vector width.
/// </summary>
[InlineArray(Simd.Row)]
internal struct ColumnSums
{
    private float first;

    [MethodImpl(Simd.Inline)]
    public void Add<TV>(TV sums, int from)
        where TV : struct, ILanes<TV> => TV.Store(TV.Load(this, from % Simd.Row) + sums, this, from % Simd.Row);

    [MethodImpl(Simd.Inline)]
    public readonly float Total()
    {
        var sum =
            (Vector128.LoadUnsafe(in first) + Vector128.LoadUnsafe(in first, 4))
            + (Vector128.LoadUnsafe(in first, 8) + Vector128.LoadUnsafe(in first, 12));
        return (sum[0] + sum[1]) + (sum[2] + sum[3]);
    }

    [MethodImpl(Simd.Inline)]
    public readonly float Largest()
    {
        var most = Vector128.MaxNative(
            Vector128.MaxNative(Vector128.LoadUnsafe(in first), Vector128.LoadUnsafe(in first, 4)),
            Vector128.MaxNative(Vector128.LoadUnsafe(in first, 8), Vector128.LoadUnsafe(in first, 12))
        );
        return float.MaxNative(float.MaxNative(most[0], most[1]), float.MaxNative(most[2], most[3]));
    }
}
