using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace GhcLink.Vectors;

/// <summary>Four lanes: Arm, SSE, no SIMD at all, and the ragged last row at every width.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct Lanes128<TRow>(Vector128<float> floats) : ILanes<Lanes128<TRow>>
    where TRow : struct, IRow
{
    private readonly Vector128<float> floats = floats;

    public static int Count => Vector128<float>.Count;

    public static Lanes128<TRow> Indices => new(Vector128<int>.Indices.AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> Of(float value) => new(Vector128.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> OfBits(uint bits) => new(Vector128.Create(bits).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> Alternate(float even, float odd) =>
        new(Vector128.Create(Simd.Pair(even, odd)).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> Load(ReadOnlySpan<float> source, int index) =>
        new(
            TRow.IsRagged && source.Length - index < Count
                ? Vector128.Create(
                    source[index],
                    index + 1 < source.Length ? source[index + 1] : 0,
                    index + 2 < source.Length ? source[index + 2] : 0,
                    0
                )
                : Vector128.LoadUnsafe(ref MemoryMarshal.GetReference(source), (nuint)(uint)index)
        );

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> LoadBetween(
        ReadOnlySpan<float> source,
        int index,
        Lanes128<TRow> row,
        Lanes128<TRow> nextRow,
        [ConstantExpected(Min = 0, Max = 15)] byte shift
    ) => Load(source, index + shift);

    [MethodImpl(Simd.Inline)]
    public static void Store(Lanes128<TRow> value, Span<float> destination, int index)
    {
        if (TRow.IsRagged && destination.Length - index < Count)
        {
            for (int lane = 0; index + lane < destination.Length; lane++)
            {
                destination[index + lane] = value.floats[lane];
            }
        }
        else
        {
            value.floats.StoreUnsafe(ref MemoryMarshal.GetReference(destination), (nuint)(uint)index);
        }
    }

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> Clip(Lanes128<TRow> value, int remaining) =>
        TRow.IsRagged
            ? new(value.floats & Vector128.LessThan(Vector128<int>.Indices, Vector128.Create(remaining)).AsSingle())
            : value;

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> operator +(Lanes128<TRow> left, Lanes128<TRow> right) =>
        new(left.floats + right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> operator -(Lanes128<TRow> left, Lanes128<TRow> right) =>
        new(left.floats - right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> operator *(Lanes128<TRow> left, Lanes128<TRow> right) =>
        new(left.floats * right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> operator &(Lanes128<TRow> left, Lanes128<TRow> right) =>
        new(left.floats & right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> operator |(Lanes128<TRow> left, Lanes128<TRow> right) =>
        new(left.floats | right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> operator ^(Lanes128<TRow> left, Lanes128<TRow> right) =>
        new(left.floats ^ right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> operator <<(Lanes128<TRow> value, int count) =>
        new((value.floats.AsInt32() << count).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> operator >>(Lanes128<TRow> value, int count) =>
        new((value.floats.AsInt32() >> count).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> operator >>>(Lanes128<TRow> value, int count) =>
        new((value.floats.AsInt32() >>> count).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> Fma(Lanes128<TRow> left, Lanes128<TRow> right, Lanes128<TRow> addend) =>
        new(Vector128.FusedMultiplyAdd(left.floats, right.floats, addend.floats));

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> operator /(Lanes128<TRow> left, Lanes128<TRow> right) =>
        new(left.floats / right.floats);

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> Sqrt(Lanes128<TRow> value) => new(Vector128.Sqrt(value.floats));

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> SwapPairs(Lanes128<TRow> value) =>
        new(Vector128.Shuffle(value.floats, Vector128.Create(1, 0, 3, 2)));

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> AddInt(Lanes128<TRow> left, Lanes128<TRow> right) =>
        new((left.floats.AsInt32() + right.floats.AsInt32()).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> MultiplyInt(Lanes128<TRow> left, Lanes128<TRow> right) =>
        new((left.floats.AsInt32() * right.floats.AsInt32()).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> MinUInt(Lanes128<TRow> left, Lanes128<TRow> right) =>
        new(Vector128.Min(left.floats.AsUInt32(), right.floats.AsUInt32()).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> IntToFloat(Lanes128<TRow> value) =>
        new(Vector128.ConvertToSingle(value.floats.AsInt32()));

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> RotateLeft(Lanes128<TRow> value, [ConstantExpected(Min = 1, Max = 31)] byte count) =>
        new((value.floats.AsUInt32() << count | value.floats.AsUInt32() >>> (32 - count)).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> Blend(Lanes128<TRow> mask, Lanes128<TRow> ones, Lanes128<TRow> zeros) =>
        new(Vector128.ConditionalSelect(mask.floats, ones.floats, zeros.floats));

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> Repeat(ulong bytes) => new(Vector128.Create(bytes).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> Repeat(Vector128<byte> bytes) => new(bytes.AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> PickBytes(Lanes128<TRow> bytes, Lanes128<TRow> picks) =>
        new(Vector128.ShuffleNative(bytes.floats.AsByte(), picks.floats.AsByte()).AsSingle());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<TRow> PickLanes(Lanes128<TRow> table, Lanes128<TRow> picks) =>
        new(Vector128.ShuffleNative(table.floats, picks.floats.AsInt32()));

    [MethodImpl(Simd.Inline)]
    public static Vector128<byte> LowBytes(Lanes128<TRow> value) =>
        Vector128.Shuffle(value.floats.AsByte(), Vector128.Create(0x0C080400u).AsByte());
}

/// <summary>Says at compile time whether loads and stores may reach the end of their span.</summary>
internal interface IRow
{
    static abstract bool IsRagged { get; }
}

internal readonly struct WholeRow : IRow
{
    public static bool IsRagged => false;
}

internal readonly struct RaggedRow : IRow
{
    public static bool IsRagged => true;
}
