using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GhcLink.Vectors;

/// <summary>Zeroed floats that start on a cache line, since a vector load across two lines is slow.</summary>
internal readonly struct AlignedFloats
{
    private readonly float[] storage;
    private readonly int start;

    public AlignedFloats(int length)
    {
        storage = GC.AllocateArray<float>(checked(length + Simd.Row), pinned: true);
        start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) & 63) / sizeof(float);
    }

    [MethodImpl(Simd.Inline)]
    public Span<float> AsSpan(int first, int length) => storage.AsSpan(start + first, length);
}
