using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GhcLink.Vectors;

/// <summary>Sixteen lanes on AVX-512.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct Lanes512(Vector512<float> floats) : ILanes<Lanes512>
{
    private readonly Vector512<float> floats = floats;

    public static int Count => Vector512<float>.Count;

    public static Lanes512 Indices => new(Vector512<int>.Indices.AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes512 Of(float value) => new(Vector512.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Lanes512 OfBits(uint bits) => new(Vector512.Create(bits).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes512 Alternate(float even, float odd) => new(Vector512.Create(Simd.Pair(even, odd)).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes512 Load(ReadOnlySpan<float> source, int index) =>
        new(Vector512.LoadUnsafe(ref MemoryMarshal.GetReference(source), (nuint)(uint)index));

    [MethodImpl(Simd.Inline)]
    public static Lanes512 LoadBetween(
        ReadOnlySpan<float> source,
        int index,
        Lanes512 row,
        Lanes512 nextRow,
        [ConstantExpected(Min = 0, Max = 15)] byte shift
    ) => new(Avx512F.AlignRight32(nextRow.floats.AsUInt32(), row.floats.AsUInt32(), shift).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static void Store(Lanes512 value, Span<float> destination, int index) =>
        value.floats.StoreUnsafe(ref MemoryMarshal.GetReference(destination), (nuint)(uint)index);

    [MethodImpl(Simd.Inline)]
    public static Lanes512 Clip(Lanes512 value, int remaining) => value;

    [MethodImpl(Simd.Inline)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left.floats + right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left.floats - right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left.floats * right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes512 operator &(Lanes512 left, Lanes512 right) => new(left.floats & right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes512 operator |(Lanes512 left, Lanes512 right) => new(left.floats | right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes512 operator ^(Lanes512 left, Lanes512 right) => new(left.floats ^ right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes512 operator <<(Lanes512 value, int count) => new((value.floats.AsInt32() << count).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes512 operator >>(Lanes512 value, int count) => new((value.floats.AsInt32() >> count).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes512 operator >>>(Lanes512 value, int count) =>
        new((value.floats.AsInt32() >>> count).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes512 Fma(Lanes512 left, Lanes512 right, Lanes512 addend) =>
        new(Vector512.FusedMultiplyAdd(left.floats, right.floats, addend.floats));

    [MethodImpl(Simd.Inline)]
    public static Lanes512 operator /(Lanes512 left, Lanes512 right) => new(left.floats / right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes512 Sqrt(Lanes512 value) => new(Vector512.Sqrt(value.floats));

    [MethodImpl(Simd.Inline)]
    public static Lanes512 SwapPairs(Lanes512 value) =>
        new(Vector512.Shuffle(value.floats, Vector512.Create(1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14)));

    [MethodImpl(Simd.Inline)]
    public static Lanes512 AddInt(Lanes512 left, Lanes512 right) =>
        new((left.floats.AsInt32() + right.floats.AsInt32()).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes512 MultiplyInt(Lanes512 left, Lanes512 right) =>
        new((left.floats.AsInt32() * right.floats.AsInt32()).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes512 MinUInt(Lanes512 left, Lanes512 right) =>
        new(Vector512.Min(left.floats.AsUInt32(), right.floats.AsUInt32()).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes512 IntToFloat(Lanes512 value) => new(Vector512.ConvertToSingle(value.floats.AsInt32()));

    [MethodImpl(Simd.Inline)]
    public static Lanes512 RotateLeft(Lanes512 value, [ConstantExpected(Min = 1, Max = 31)] byte count) =>
        new(Avx512F.RotateLeft(value.floats.AsUInt32(), count).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes512 Blend(Lanes512 mask, Lanes512 ones, Lanes512 zeros) =>
        new(Vector512.ConditionalSelect(mask.floats, ones.floats, zeros.floats));

    [MethodImpl(Simd.Inline)]
    public static Lanes512 Repeat(ulong bytes) => new(Vector512.Create(bytes).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes512 Repeat(Vector128<byte> bytes) =>
        new(
            Avx512F.Shuffle4x128(
                bytes.AsSingle().ToVector256Unsafe().ToVector512Unsafe(),
                bytes.AsSingle().ToVector256Unsafe().ToVector512Unsafe(),
                0
            )
        );

    [MethodImpl(Simd.Inline)]
    public static Lanes512 PickBytes(Lanes512 bytes, Lanes512 picks) =>
        new(Avx512BW.Shuffle(bytes.floats.AsByte(), picks.floats.AsByte()).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes512 PickLanes(Lanes512 table, Lanes512 picks) =>
        new(Vector512.ShuffleNative(table.floats, picks.floats.AsInt32()));

    [MethodImpl(Simd.Inline)]
    public static Vector128<byte> LowBytes(Lanes512 value) => Avx512F.ConvertToVector128Byte(value.floats.AsUInt32());
}
