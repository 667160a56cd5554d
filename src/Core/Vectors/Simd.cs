using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GhcLink.Vectors;

/// <summary>Arithmetic written once for every vector width.</summary>
internal interface IKernel
{
    /// <summary>Handles the vectors at <paramref name="from"/>, from + 16, ... below <paramref name="to"/>.</summary>
    void Run<TV>(int from, int to)
        where TV : struct, ILanes<TV>;
}

/// <summary>
/// Runs kernels. Data is seen as rows of 16 values, and narrower hardware covers them in several column strips.
/// A column is then summed, or drawn from its generator, in one order everywhere, so results match bit for bit.
/// </summary>
internal static class Simd
{
    public const int Row = 16;
    public const uint SignBit = 0x8000_0000;
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>For a kernel's loop: optimised from its first call, with the whole inlining budget to itself.</summary>
    public const MethodImplOptions Loop = MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization;

    /// <summary>The width in use, in bits; 0 without SIMD hardware.</summary>
    public static int Width =>
        Vector512.IsHardwareAccelerated && Avx512BW.IsSupported ? 512
        : Avx2.IsSupported ? 256
        : Vector128.IsHardwareAccelerated ? 128
        : 0;

    [MethodImpl(Inline)]
    public static void Run<TKernel>(ref TKernel kernel, int length)
        where TKernel : struct, IKernel, allows ref struct
    {
        int whole = length - length % Row;
        if (Vector512.IsHardwareAccelerated && Avx512BW.IsSupported)
        {
            kernel.Run<Lanes512>(0, whole);
        }
        else if (Avx2.IsSupported)
        {
            kernel.Run<Lanes256>(0, whole);
            kernel.Run<Lanes256>(8, whole);
        }
        else
        {
            for (int column = 0; column < Row; column += 4)
            {
                kernel.Run<Lanes128<WholeRow>>(column, whole);
            }
        }

        for (int index = whole; index < length; index += 4)
        {
            kernel.Run<Lanes128<RaggedRow>>(index, length);
        }
    }

    [MethodImpl(Inline)]
    public static ulong Pair(float even, float odd) =>
        BitConverter.SingleToUInt32Bits(even) | (ulong)BitConverter.SingleToUInt32Bits(odd) << 32;

    [MethodImpl(Inline)]
    public static TV Abs<TV>(TV value)
        where TV : struct, ILanes<TV> => value & TV.OfBits(~SignBit);
}
