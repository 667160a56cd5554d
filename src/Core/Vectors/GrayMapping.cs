using System.Runtime.CompilerServices;

namespace GhcLink.Vectors;

/// <summary>
/// The mapping of 3GPP 38.211 section 5.1 on vectors. A label sits in the top bits of its lane, first bit highest, and
/// the bits below it mean nothing.
/// </summary>
internal readonly struct GrayMapping<TV, TOrder>
    where TV : struct, ILanes<TV>
    where TOrder : struct, IQamOrder
{
    private readonly TV unit;
    private readonly TV tableI;
    private readonly TV tableQ;

    /// <param name="unit">Half the distance between neighbouring points.</param>
    [MethodImpl(Simd.Inline)]
    public GrayMapping(float unit)
    {
        this.unit = TV.Of(unit);
        if (FitsOneVector)
        {
            tableI = Level(TV.Indices << (32 - TOrder.Bits)) * this.unit;
            tableQ = Level(TV.Indices << (33 - TOrder.Bits)) * this.unit;
        }
    }

    /// <summary>
    /// Whether the whole constellation fits in a register, where looking a point up beats working it out.
    /// </summary>
    private static bool FitsOneVector
    {
        [MethodImpl(Simd.Inline)]
        get => 1 << TOrder.Bits <= TV.Count;
    }

    [MethodImpl(Simd.Inline)]
    public (TV I, TV Q) Points(TV labels)
    {
        if (FitsOneVector)
        {
            TV picks = labels >>> (32 - TOrder.Bits);
            return (TV.PickLanes(tableI, picks), TV.PickLanes(tableQ, picks));
        }

        return (Level(labels) * unit, Level(labels << 1) * unit);
    }

    /// <summary>The labels of the nearest points. I gives the even bits and Q the odd.</summary>
    [MethodImpl(Simd.Inline)]
    public TV Labels(TV i, TV q) => TV.Blend(TV.OfBits(0xAAAA_AAAA), Decide(i), Decide(q) >>> 1);

    /// <summary>c0 (8 - c2 (4 - c4 (2 - c6))) and its shorter forms, with c = 1 - 2 b.</summary>
    [MethodImpl(Simd.Inline)]
    private static TV Level(TV labels)
    {
        TV sign = TV.OfBits(Simd.SignBit),
            level = TV.Of(1);
        if (TOrder.Bits >= 4)
        {
            level = TV.Of(2) - TV.Blend(sign, labels << (TOrder.Bits - 2), level);
        }

        if (TOrder.Bits >= 6)
        {
            level = TV.Of(4) - TV.Blend(sign, labels << (TOrder.Bits - 4), level);
        }

        if (TOrder.Bits >= 8)
        {
            level = TV.Of(8) - TV.Blend(sign, labels << 2, level);
        }

        return TV.Blend(sign, labels, level);
    }

    /// <summary>
    /// Undoes <see cref="Level"/>: each fold of the axis about a decision boundary leaves one bit in the sign.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private TV Decide(TV value)
    {
        TV labels = value;
        if (TOrder.Bits >= 8)
        {
            value = TV.Fma(unit, TV.Of(8), value | TV.OfBits(Simd.SignBit));
            labels = TV.Blend(TV.OfBits(Simd.SignBit >> 2), value >>> 2, labels);
        }

        if (TOrder.Bits >= 6)
        {
            value = TV.Fma(unit, TV.Of(4), value | TV.OfBits(Simd.SignBit));
            labels = TV.Blend(TV.OfBits(Simd.SignBit >> (TOrder.Bits - 4)), value >>> (TOrder.Bits - 4), labels);
        }

        if (TOrder.Bits >= 4)
        {
            value = TV.Fma(unit, TV.Of(2), value | TV.OfBits(Simd.SignBit));
            labels = TV.Blend(TV.OfBits(Simd.SignBit >> (TOrder.Bits - 2)), value >>> (TOrder.Bits - 2), labels);
        }

        return labels;
    }
}
