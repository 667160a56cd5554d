using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using GhcLink.Vectors;

namespace GhcLink.Transforms;

/// <summary>
/// Turns rows of 16 into 16 long rows. It only moves values, so each instruction set may do it its own way.
/// </summary>
internal static class Transposition
{
    /// <summary>destination[c · rows + j] = source[rowOf[j] · 16 + c], for a multiple of 16 rows.</summary>
    [MethodImpl(Simd.Loop)]
    public static void Run(ReadOnlySpan<float> source, ReadOnlySpan<int> rowOf, Span<float> destination)
    {
        int rows = rowOf.Length;
        Require.Length(source.Length, rows * Simd.Row);
        Require.Length(destination.Length, source.Length);
        ref float from = ref MemoryMarshal.GetReference(source),
            to = ref MemoryMarshal.GetReference(destination);
        for (int j = 0; j < rows; j += Avx512F.IsSupported ? Simd.Row : 4)
        {
            for (int c = 0; c < Simd.Row; c += 4)
            {
                ref float block = ref Unsafe.Add(ref from, c),
                    target = ref Unsafe.Add(ref to, c * rows + j);
                if (Avx512F.IsSupported)
                {
                    FourColumnsOfSixteenRows(ref block, rowOf.Slice(j, Simd.Row), ref target, (nuint)rows);
                }
                else
                {
                    FourColumnsOfFourRows(ref block, rowOf.Slice(j, 4), ref target, (nuint)rows);
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Vector128<float> Load(ref float block, int row) =>
        Vector128.LoadUnsafe(ref block, (nuint)(row * Simd.Row));

    /// <summary>Each quarter of the registers transposes four of the rows.</summary>
    [MethodImpl(Simd.Inline)]
    private static void FourColumnsOfSixteenRows(
        ref float block,
        ReadOnlySpan<int> rowOf,
        ref float target,
        nuint stride
    )
    {
        Vector512<float> a = EveryFourth(ref block, rowOf, 0),
            b = EveryFourth(ref block, rowOf, 1),
            c = EveryFourth(ref block, rowOf, 2),
            d = EveryFourth(ref block, rowOf, 3),
            lowAc = Avx512F.UnpackLow(a, c),
            lowBd = Avx512F.UnpackLow(b, d),
            highAc = Avx512F.UnpackHigh(a, c),
            highBd = Avx512F.UnpackHigh(b, d);
        Avx512F.UnpackLow(lowAc, lowBd).StoreUnsafe(ref target);
        Avx512F.UnpackHigh(lowAc, lowBd).StoreUnsafe(ref target, stride);
        Avx512F.UnpackLow(highAc, highBd).StoreUnsafe(ref target, 2 * stride);
        Avx512F.UnpackHigh(highAc, highBd).StoreUnsafe(ref target, 3 * stride);
    }

    [MethodImpl(Simd.Inline)]
    private static Vector512<float> EveryFourth(ref float block, ReadOnlySpan<int> rowOf, int first) =>
        Vector512.Create(
            Vector256.Create(Load(ref block, rowOf[first]), Load(ref block, rowOf[first + 4])),
            Vector256.Create(Load(ref block, rowOf[first + 8]), Load(ref block, rowOf[first + 12]))
        );

    [MethodImpl(Simd.Inline)]
    private static void FourColumnsOfFourRows(ref float block, ReadOnlySpan<int> rowOf, ref float target, nuint stride)
    {
        Vector128<float> a = Load(ref block, rowOf[0]),
            b = Load(ref block, rowOf[1]),
            c = Load(ref block, rowOf[2]),
            d = Load(ref block, rowOf[3]),
            lowAc = ZipLow(a, c),
            lowBd = ZipLow(b, d),
            highAc = ZipHigh(a, c),
            highBd = ZipHigh(b, d);
        ZipLow(lowAc, lowBd).StoreUnsafe(ref target);
        ZipHigh(lowAc, lowBd).StoreUnsafe(ref target, stride);
        ZipLow(highAc, highBd).StoreUnsafe(ref target, 2 * stride);
        ZipHigh(highAc, highBd).StoreUnsafe(ref target, 3 * stride);
    }

    [MethodImpl(Simd.Inline)]
    private static Vector128<float> ZipLow(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported ? Sse.UnpackLow(a, b)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a, b)
        : Vector128.Create(a[0], b[0], a[1], b[1]);

    [MethodImpl(Simd.Inline)]
    private static Vector128<float> ZipHigh(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported ? Sse.UnpackHigh(a, b)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a, b)
        : Vector128.Create(a[2], b[2], a[3], b[3]);
}
