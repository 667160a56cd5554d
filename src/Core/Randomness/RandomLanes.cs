using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Randomness;

/// <summary>
/// One xoshiro128++ generator (Blackman and Vigna) for each column, seeded from a key and the column's number.
/// </summary>
internal struct RandomLanes<TV>
    where TV : struct, ILanes<TV>
{
    private TV s0,
        s1,
        s2,
        s3;

    [MethodImpl(Simd.Inline)]
    public RandomLanes(RandomKey key, int firstColumn)
    {
        TV columns = TV.MultiplyInt(TV.AddInt(TV.Indices, TV.OfBits((uint)firstColumn)), TV.OfBits(0x9E37_79B9));
        s0 = Mix(TV.AddInt(columns, TV.OfBits((uint)key.Low)));
        s1 = Mix(TV.AddInt(columns, TV.OfBits((uint)(key.Low >> 32))));
        s2 = Mix(TV.AddInt(columns, TV.OfBits((uint)key.High)));
        s3 = Mix(TV.AddInt(columns, TV.OfBits((uint)(key.High >> 32))));
    }

    [MethodImpl(Simd.Inline)]
    public TV Next()
    {
        TV result = TV.AddInt(TV.RotateLeft(TV.AddInt(s0, s3), 7), s0);
        TV shifted = s1 << 9,
            t2 = s2 ^ s0,
            t3 = s3 ^ s1;
        s1 ^= t2;
        s0 ^= t3;
        s2 = t2 ^ shifted;
        s3 = TV.RotateLeft(t3, 11);
        return result;
    }

    /// <summary>The MurmurHash3 finaliser.</summary>
    [MethodImpl(Simd.Inline)]
    private static TV Mix(TV x)
    {
        x = TV.MultiplyInt(x ^ x >>> 16, TV.OfBits(0x85EB_CA6B));
        x = TV.MultiplyInt(x ^ x >>> 13, TV.OfBits(0xC2B2_AE35));
        return x ^ x >>> 16;
    }
}
