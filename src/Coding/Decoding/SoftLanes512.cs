using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GhcLink.Coding;

/// <summary>Soft bits for AVX-512.</summary>
internal readonly struct SoftLanes512(Vector512<sbyte> lanes) : ISoftLanes<SoftLanes512>
{
    private readonly Vector512<sbyte> lanes = lanes;

    public static int Count => Vector512<sbyte>.Count;

    public ulong Negatives => lanes.ExtractMostSignificantBits();

    public ulong Zeros => Vector512.IsZero(lanes).ExtractMostSignificantBits();

    private Vector512<byte> Sizes => lanes.AsByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes512 Splat(int value) => new(Vector512.Create((sbyte)value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes512 Load(ref sbyte source, nint at) => new(Vector512.LoadUnsafe(ref source, (nuint)at));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes512 operator ^(SoftLanes512 a, SoftLanes512 b) => new(a.lanes ^ b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes512 operator +(SoftLanes512 a, SoftLanes512 b) =>
        new(Vector512.AddSaturate(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes512 operator -(SoftLanes512 a, SoftLanes512 b) =>
        new(Vector512.SubtractSaturate(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes512 Clamp(SoftLanes512 a, SoftLanes512 lowest, SoftLanes512 highest) =>
        new(Vector512.Min(Vector512.Max(a.lanes, lowest.lanes), highest.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes512 Abs(SoftLanes512 a) => new(Vector512.Abs(a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes512 Min(SoftLanes512 a, SoftLanes512 b) => new(Vector512.Min(a.Sizes, b.Sizes).AsSByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes512 Max(SoftLanes512 a, SoftLanes512 b) => new(Vector512.Max(a.Sizes, b.Sizes).AsSByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes512 Excess(SoftLanes512 a, SoftLanes512 b) =>
        new(Vector512.SubtractSaturate(a.Sizes, b.Sizes).AsSByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes512 Quarter(SoftLanes512 a) => new((a.Sizes >>> 2).AsSByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes512 IfEqual(SoftLanes512 a, SoftLanes512 b, SoftLanes512 then, SoftLanes512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.Equals(a.lanes, b.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes512 TimesSign(SoftLanes512 a, SoftLanes512 sign) =>
        new(Vector512.ConditionalSelect(Vector512.IsNegative(sign.lanes), -a.lanes, a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(ref sbyte target, nint at) => lanes.StoreUnsafe(ref target, (nuint)at);
}
