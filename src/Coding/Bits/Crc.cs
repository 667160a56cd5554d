using System.Runtime.CompilerServices;

namespace GhcLink.Coding;

/// <summary>The cyclic redundancy checks of TS 38.212, 5.1, taken 64 bits at a time.</summary>
internal sealed class Crc
{
    public static readonly Crc Crc16 = new(16, 0x1021);
    public static readonly Crc Crc24A = new(24, 0x864CFB);
    public static readonly Crc Crc24B = new(24, 0x800063);

    /// <summary>At 256 n + b, the remainder of byte b followed by n zero bytes, in the highest bits.</summary>
    private readonly uint[] remainders = new uint[8 * 256];

    private Crc(int length, uint polynomial)
    {
        Length = length;
        for (int entry = 0; entry < remainders.Length; entry++)
        {
            uint register = entry < 256 ? (uint)entry << 24 : remainders[entry - 256];
            for (int bit = 0; bit < 8; bit++)
            {
                register = (register << 1) ^ ((register >> 31) * (polynomial << (32 - length)));
            }

            remainders[entry] = register;
        }
    }

    public int Length { get; }

    /// <summary>Puts the check of the first bits after them.</summary>
    public void Append(Span<ulong> words, int bits) =>
        BitString.Append((ulong)Remainder(words, bits) << 32, words, bits);

    /// <summary>Whether the first bits end in their own check.</summary>
    public bool Passes(ReadOnlySpan<ulong> words, int bits) => Remainder(words, bits) == 0;

    private uint Remainder(ReadOnlySpan<ulong> words, int bits)
    {
        // Zeros in front change nothing, so the odd bits are taken first, as the end of a word.
        int odd = bits & 63;
        uint register = Divide(words[0] >> 1 >> ~odd);
        for (int at = odd; at < bits; at += 64)
        {
            register = Divide(BitString.Read(words, at) ^ ((ulong)register << 32));
        }

        return register;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Divide(ulong word)
    {
        ReadOnlySpan<uint> table = remainders.AsSpan(0, 8 * 256);
        return (Part(table, word, 0) ^ Part(table, word, 1) ^ Part(table, word, 2) ^ Part(table, word, 3))
            ^ (Part(table, word, 4) ^ Part(table, word, 5) ^ (Part(table, word, 6) ^ Part(table, word, 7)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Part(ReadOnlySpan<uint> table, ulong word, int n) => table[256 * n + (byte)(word >> (8 * n))];
}
