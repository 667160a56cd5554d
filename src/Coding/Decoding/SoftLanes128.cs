using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GhcLink.Coding;

/// <summary>Soft bits for SSE and Arm, and for machines with no SIMD.</summary>
internal readonly struct SoftLanes128(Vector128<sbyte> lanes) : ISoftLanes<SoftLanes128>
{
    private readonly Vector128<sbyte> lanes = lanes;

    public static int Count => Vector128<sbyte>.Count;

    public ulong Negatives => lanes.ExtractMostSignificantBits();

    public ulong Zeros => Vector128.IsZero(lanes).ExtractMostSignificantBits();

    private Vector128<byte> Sizes => lanes.AsByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes128 Splat(int value) => new(Vector128.Create((sbyte)value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes128 Load(ref sbyte source, nint at) => new(Vector128.LoadUnsafe(ref source, (nuint)at));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes128 operator ^(SoftLanes128 a, SoftLanes128 b) => new(a.lanes ^ b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes128 operator +(SoftLanes128 a, SoftLanes128 b) =>
        new(Vector128.AddSaturate(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes128 operator -(SoftLanes128 a, SoftLanes128 b) =>
        new(Vector128.SubtractSaturate(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes128 Clamp(SoftLanes128 a, SoftLanes128 lowest, SoftLanes128 highest) =>
        new(Vector128.Min(Vector128.Max(a.lanes, lowest.lanes), highest.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes128 Abs(SoftLanes128 a) => new(Vector128.Abs(a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes128 Min(SoftLanes128 a, SoftLanes128 b) => new(Vector128.Min(a.Sizes, b.Sizes).AsSByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes128 Max(SoftLanes128 a, SoftLanes128 b) => new(Vector128.Max(a.Sizes, b.Sizes).AsSByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes128 Excess(SoftLanes128 a, SoftLanes128 b) =>
        new(Vector128.SubtractSaturate(a.Sizes, b.Sizes).AsSByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes128 Quarter(SoftLanes128 a) => new((a.Sizes >>> 2).AsSByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes128 IfEqual(SoftLanes128 a, SoftLanes128 b, SoftLanes128 then, SoftLanes128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.Equals(a.lanes, b.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SoftLanes128 TimesSign(SoftLanes128 a, SoftLanes128 sign) =>
        new(Vector128.ConditionalSelect(Vector128.IsNegative(sign.lanes), -a.lanes, a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(ref sbyte target, nint at) => lanes.StoreUnsafe(ref target, (nuint)at);
}
