using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GhcLink.Vectors;

/// <summary>Eight lanes on AVX2.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct Lanes256(Vector256<float> floats) : ILanes<Lanes256>
{
    private readonly Vector256<float> floats = floats;

    public static int Count => Vector256<float>.Count;

    public static Lanes256 Indices => new(Vector256<int>.Indices.AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes256 Of(float value) => new(Vector256.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Lanes256 OfBits(uint bits) => new(Vector256.Create(bits).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes256 Alternate(float even, float odd) => new(Vector256.Create(Simd.Pair(even, odd)).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes256 Load(ReadOnlySpan<float> source, int index) =>
        new(Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(source), (nuint)(uint)index));

    [MethodImpl(Simd.Inline)]
    public static Lanes256 LoadBetween(
        ReadOnlySpan<float> source,
        int index,
        Lanes256 row,
        Lanes256 nextRow,
        [ConstantExpected(Min = 0, Max = 15)] byte shift
    ) => Load(source, index + shift);

    [MethodImpl(Simd.Inline)]
    public static void Store(Lanes256 value, Span<float> destination, int index) =>
        value.floats.StoreUnsafe(ref MemoryMarshal.GetReference(destination), (nuint)(uint)index);

    [MethodImpl(Simd.Inline)]
    public static Lanes256 Clip(Lanes256 value, int remaining) => value;

    [MethodImpl(Simd.Inline)]
    public static Lanes256 operator +(Lanes256 left, Lanes256 right) => new(left.floats + right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes256 operator -(Lanes256 left, Lanes256 right) => new(left.floats - right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes256 operator *(Lanes256 left, Lanes256 right) => new(left.floats * right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes256 operator &(Lanes256 left, Lanes256 right) => new(left.floats & right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes256 operator |(Lanes256 left, Lanes256 right) => new(left.floats | right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes256 operator ^(Lanes256 left, Lanes256 right) => new(left.floats ^ right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes256 operator <<(Lanes256 value, int count) => new((value.floats.AsInt32() << count).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes256 operator >>(Lanes256 value, int count) => new((value.floats.AsInt32() >> count).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes256 operator >>>(Lanes256 value, int count) =>
        new((value.floats.AsInt32() >>> count).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes256 Fma(Lanes256 left, Lanes256 right, Lanes256 addend) =>
        new(Vector256.FusedMultiplyAdd(left.floats, right.floats, addend.floats));

    [MethodImpl(Simd.Inline)]
    public static Lanes256 operator /(Lanes256 left, Lanes256 right) => new(left.floats / right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes256 Sqrt(Lanes256 value) => new(Vector256.Sqrt(value.floats));

    [MethodImpl(Simd.Inline)]
    public static Lanes256 SwapPairs(Lanes256 value) =>
        new(Vector256.Shuffle(value.floats, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6)));

    [MethodImpl(Simd.Inline)]
    public static Lanes256 AddInt(Lanes256 left, Lanes256 right) =>
        new((left.floats.AsInt32() + right.floats.AsInt32()).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes256 MultiplyInt(Lanes256 left, Lanes256 right) =>
        new((left.floats.AsInt32() * right.floats.AsInt32()).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes256 MinUInt(Lanes256 left, Lanes256 right) =>
        new(Vector256.Min(left.floats.AsUInt32(), right.floats.AsUInt32()).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes256 IntToFloat(Lanes256 value) => new(Vector256.ConvertToSingle(value.floats.AsInt32()));

    [MethodImpl(Simd.Inline)]
    public static Lanes256 RotateLeft(Lanes256 value, [ConstantExpected(Min = 1, Max = 31)] byte count) =>
        new((value.floats.AsUInt32() << count | value.floats.AsUInt32() >>> (32 - count)).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes256 Blend(Lanes256 mask, Lanes256 ones, Lanes256 zeros) =>
        new(Vector256.ConditionalSelect(mask.floats, ones.floats, zeros.floats));

    [MethodImpl(Simd.Inline)]
    public static Lanes256 Repeat(ulong bytes) => new(Vector256.Create(bytes).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes256 Repeat(Vector128<byte> bytes) => new(Vector256.Create(bytes).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes256 PickBytes(Lanes256 bytes, Lanes256 picks) =>
        new(Avx2.Shuffle(bytes.floats.AsByte(), picks.floats.AsByte()).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes256 PickLanes(Lanes256 table, Lanes256 picks) =>
        new(Vector256.ShuffleNative(table.floats, picks.floats.AsInt32()));

    [MethodImpl(Simd.Inline)]
    public static Vector128<byte> LowBytes(Lanes256 value) =>
        Vector128.Narrow(
            Vector128.Narrow(value.floats.GetLower().AsUInt32(), value.floats.GetUpper().AsUInt32()),
            Vector128<ushort>.Zero
        );
}
