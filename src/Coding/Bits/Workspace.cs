using System.Runtime.InteropServices;

namespace GhcLink.Coding;

/// <summary>Memory that is kept from call to call.</summary>
internal static class Workspace
{
    private const int CacheLine = 64;

    /// <summary>Makes an array long enough, without keeping what it holds. It never shrinks.</summary>
    public static Span<T> Reserve<T>(ref T[] array, int length)
    {
        if (array.Length < length)
        {
            array = new T[length];
        }

        return array.AsSpan(0, length);
    }

    /// <summary>Bytes that start on a cache line, so that a whole vector is one access.</summary>
    public static ArraySegment<sbyte> Aligned(int length)
    {
        sbyte[] array = GC.AllocateArray<sbyte>(length + CacheLine, pinned: true);
        return new(array, (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(array, 0) & (CacheLine - 1)), length);
    }
}
