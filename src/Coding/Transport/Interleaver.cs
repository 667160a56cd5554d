using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GhcLink.Coding;

/// <summary>
/// The bit interleaver of TS 38.212, 5.4.2.2. A code block's bits are cut into as many planes as a symbol has bits, and
/// symbol j takes bit j of each.
/// </summary>
internal static class Interleaver
{
    /// <summary>At 256 q + b, the bits of byte b set q apart, from the top of a word.</summary>
    private static readonly ulong[] Spread = TabulateSpread();

    public static void Interleave(ReadOnlySpan<ulong> bits, int symbols, int planes, Span<ulong> coded, int at)
    {
        ReadOnlySpan<ulong> spread = Spread.AsSpan(256 * planes, 256);
        for (int symbol = 0; symbol < symbols; symbol += 32)
        {
            // Four groups of eight symbols, each of which fits a word.
            ulong a = 0,
                b = 0,
                c = 0,
                d = 0;
            for (int plane = 0; plane < planes; plane++)
            {
                ulong next = BitString.Read(bits, plane * symbols + symbol);
                a |= spread[(byte)(next >> 56)] >> plane;
                b |= spread[(byte)(next >> 48)] >> plane;
                c |= spread[(byte)(next >> 40)] >> plane;
                d |= spread[(byte)(next >> 32)] >> plane;
            }

            BitString.Append(a, coded, at + symbol * planes);
            BitString.Append(b, coded, at + (symbol + 8) * planes);
            BitString.Append(c, coded, at + (symbol + 16) * planes);
            BitString.Append(d, coded, at + (symbol + 24) * planes);
        }
    }

    public static void Deinterleave(ReadOnlySpan<float> llrs, int planes, Span<float> ordered)
    {
        ordered = ordered[..llrs.Length];
        int symbols = llrs.Length / planes;
        int whole = planes % 2 == 0 ? symbols & ~3 : 0;
        for (int plane = 0; plane < planes && whole > 0; plane += 2)
        {
            SplitPairs(ref Unsafe.AsRef(in llrs[plane]), planes, whole, ref ordered[plane * symbols], symbols);
        }

        for (int symbol = whole; symbol < symbols; symbol++)
        {
            for (int plane = 0; plane < planes; plane++)
            {
                ordered[plane * symbols + symbol] = llrs[symbol * planes + plane];
            }
        }
    }

    /// <summary>Moves two neighbouring LLRs of each symbol to their planes, four symbols at a time.</summary>
    private static void SplitPairs(ref float source, nint stride, nint count, ref float target, nint planeLength)
    {
        for (nint symbol = 0; symbol < count; symbol += 4)
        {
            Vector128<ulong> first = TwoPairs(ref Unsafe.Add(ref source, symbol * stride), stride);
            Vector128<ulong> second = TwoPairs(ref Unsafe.Add(ref source, (symbol + 2) * stride), stride);
            Vector128.Narrow(first, second).AsSingle().StoreUnsafe(ref target, (nuint)symbol);
            Vector128
                .Narrow(first >>> 32, second >>> 32)
                .AsSingle()
                .StoreUnsafe(ref target, (nuint)(planeLength + symbol));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<ulong> TwoPairs(ref float first, nint stride) =>
        Vector128.Create(
            Unsafe.As<float, ulong>(ref first),
            Unsafe.As<float, ulong>(ref Unsafe.Add(ref first, stride))
        );

    private static ulong[] TabulateSpread()
    {
        var table = new ulong[256 * 9];
        for (int entry = 256; entry < table.Length; entry++)
        {
            for (int bit = 0; bit < 8; bit++)
            {
                table[entry] |= (ulong)((entry >> (7 - bit)) & 1) << (63 - bit * (entry / 256));
            }
        }

        return table;
    }
}
