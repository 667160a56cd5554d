using System.Diagnostics.CodeAnalysis;
using System.Runtime.Intrinsics;

namespace GhcLink.Vectors;

/// <summary>
/// A SIMD register of 32-bit lanes, read as floats or as raw bits. Every operation rounds exactly as IEEE 754 says,
/// so a kernel written against it gives the same bits at every width.
/// </summary>
internal interface ILanes<TV>
    where TV : struct, ILanes<TV>
{
    static abstract int Count { get; }

    /// <summary>The integers 0, 1, 2, ... as raw bits.</summary>
    static abstract TV Indices { get; }

    static abstract TV Of(float value);
    static abstract TV OfBits(uint bits);
    static abstract TV Alternate(float even, float odd);

    /// <summary>Unchecked in whole rows: callers compare lengths once, before the loop.</summary>
    static abstract TV Load(ReadOnlySpan<float> source, int index);
    static abstract void Store(TV value, Span<float> destination, int index);

    /// <summary>
    /// The vector at <paramref name="index"/> + <paramref name="shift"/>, given those at the index and a row later. A
    /// register as wide as a cache line is cut from these two, since a load across two lines is slow.
    /// </summary>
    static abstract TV LoadBetween(
        ReadOnlySpan<float> source,
        int index,
        TV row,
        TV nextRow,
        [ConstantExpected(Min = 0, Max = 15)] byte shift
    );

    /// <summary>Zeroes the lanes from <paramref name="remaining"/> on, which only a ragged row has.</summary>
    static abstract TV Clip(TV value, int remaining);

    static abstract TV operator +(TV left, TV right);

    static abstract TV operator -(TV left, TV right);

    static abstract TV operator *(TV left, TV right);

    static abstract TV operator /(TV left, TV right);

    static abstract TV Fma(TV left, TV right, TV addend);
    static abstract TV Sqrt(TV value);

    /// <summary>Swaps lanes 0 and 1, 2 and 3, and so on: the two slots of each Alamouti codeword.</summary>
    static abstract TV SwapPairs(TV value);

    static abstract TV operator &(TV left, TV right);

    static abstract TV operator |(TV left, TV right);

    static abstract TV operator ^(TV left, TV right);

    static abstract TV operator <<(TV value, int count);

    static abstract TV operator >>(TV value, int count);

    static abstract TV operator >>>(TV value, int count);

    static abstract TV AddInt(TV left, TV right);
    static abstract TV MultiplyInt(TV left, TV right);
    static abstract TV MinUInt(TV left, TV right);
    static abstract TV IntToFloat(TV value);
    static abstract TV RotateLeft(TV value, [ConstantExpected(Min = 1, Max = 31)] byte count);

    /// <summary>
    /// The bits of <paramref name="ones"/> where the mask has ones, and of <paramref name="zeros"/> elsewhere.
    /// </summary>
    static abstract TV Blend(TV mask, TV ones, TV zeros);

    /// <summary>Puts the same 8 or 16 bytes everywhere.</summary>
    static abstract TV Repeat(ulong bytes);
    static abstract TV Repeat(Vector128<byte> bytes);

    /// <summary>Fills each byte with the one of its group of 16 that <paramref name="picks"/> names.</summary>
    static abstract TV PickBytes(TV bytes, TV picks);

    /// <summary>
    /// Fills each lane with the lane of <paramref name="table"/> that <paramref name="picks"/> names.
    /// </summary>
    static abstract TV PickLanes(TV table, TV picks);

    /// <summary>The low byte of each lane, side by side.</summary>
    static abstract Vector128<byte> LowBytes(TV value);
}
