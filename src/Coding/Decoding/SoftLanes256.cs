using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GhcLink.Coding;

/// <summary>Soft bits for AVX2.</summary>
internal readonly struct SoftLanes256(Vector256<sbyte> lanes) : ISoftLanes<SoftLanes256>
{
    private readonly Vector256<sbyte> lanes = lanes;

    public static int Count => Vector256<sbyte>.Count;

    public ulong Negatives => lanes.ExtractMostSignificantBits();

    public ulong Zeros => Vector256.IsZero(lanes).ExtractMostSignificantBits();

    private Vector256<byte> Sizes => lanes.AsByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes256 Splat(int value) => new(Vector256.Create((sbyte)value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes256 Load(ref sbyte source, nint at) => new(Vector256.LoadUnsafe(ref source, (nuint)at));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes256 operator ^(SoftLanes256 a, SoftLanes256 b) => new(a.lanes ^ b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes256 operator +(SoftLanes256 a, SoftLanes256 b) =>
        new(Vector256.AddSaturate(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes256 operator -(SoftLanes256 a, SoftLanes256 b) =>
        new(Vector256.SubtractSaturate(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes256 Clamp(SoftLanes256 a, SoftLanes256 lowest, SoftLanes256 highest) =>
        new(Vector256.Min(Vector256.Max(a.lanes, lowest.lanes), highest.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes256 Abs(SoftLanes256 a) => new(Vector256.Abs(a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes256 Min(SoftLanes256 a, SoftLanes256 b) => new(Vector256.Min(a.Sizes, b.Sizes).AsSByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes256 Max(SoftLanes256 a, SoftLanes256 b) => new(Vector256.Max(a.Sizes, b.Sizes).AsSByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes256 Excess(SoftLanes256 a, SoftLanes256 b) =>
        new(Vector256.SubtractSaturate(a.Sizes, b.Sizes).AsSByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes256 Quarter(SoftLanes256 a) => new((a.Sizes >>> 2).AsSByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes256 IfEqual(SoftLanes256 a, SoftLanes256 b, SoftLanes256 then, SoftLanes256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.Equals(a.lanes, b.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes256 TimesSign(SoftLanes256 a, SoftLanes256 sign) =>
        new(Vector256.ConditionalSelect(Vector256.IsNegative(sign.lanes), -a.lanes, a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(ref sbyte target, nint at) => lanes.StoreUnsafe(ref target, (nuint)at);
}
