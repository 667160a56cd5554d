using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GhcLink.Coding;

/// <summary>Bits in 64-bit words, first bit highest. A string has spare words after its end, for whole reads.</summary>
internal static class BitString
{
    public static int Words(int bits) => (bits >> 6) + 3;

    public static int Bytes(int bits) => (bits + 7) >> 3;

    /// <summary>The 64 bits from a position on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Read(ReadOnlySpan<ulong> words, int at) =>
        (words[at >> 6] << at) | (words[(at >> 6) + 1] >> 1 >> ~at);

    /// <summary>Writes 64 bits. What is before them is kept, and what follows them is lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Append(ulong bits, Span<ulong> words, int at)
    {
        ref ulong first = ref words[at >> 6];
        first = (first & ~(ulong.MaxValue >> at)) | (bits >> at);
        words[(at >> 6) + 1] = bits << 1 << ~at;
    }

    /// <summary>Copies bits. What is before them is kept, and the rest of their last word is lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Append(ReadOnlySpan<ulong> source, int from, int count, Span<ulong> words, int at)
    {
        int word = at >> 6;
        words[word] = (words[word] & ~(ulong.MaxValue >> at)) | (Read(source, from) >> at);
        for (int done = 64 - (at & 63); done < count; done += 64)
        {
            words[++word] = Read(source, from + done);
        }
    }

    public static void ClearFrom(Span<ulong> words, int at)
    {
        words[at >> 6] &= ~(ulong.MaxValue >> at);
        words[((at >> 6) + 1)..].Clear();
    }

    public static void FromBytes(ReadOnlySpan<byte> bytes, Span<ulong> words)
    {
        bytes.CopyTo(MemoryMarshal.AsBytes(words));
        SwapBytes(words[..((bytes.Length + 7) >> 3)]);
    }

    /// <summary>Pads the last byte with zeros, and uses the words up.</summary>
    public static void ToBytes(Span<ulong> words, int bits, Span<byte> bytes)
    {
        words = words[..((bits >> 6) + 1)];
        ClearFrom(words, bits);
        SwapBytes(words);
        MemoryMarshal.AsBytes(words)[..Bytes(bits)].CopyTo(bytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Reverse(ulong bits)
    {
        bits = ((bits & 0x5555555555555555) << 1) | ((bits >> 1) & 0x5555555555555555);
        bits = ((bits & 0x3333333333333333) << 2) | ((bits >> 2) & 0x3333333333333333);
        bits = ((bits & 0x0F0F0F0F0F0F0F0F) << 4) | ((bits >> 4) & 0x0F0F0F0F0F0F0F0F);
        return BinaryPrimitives.ReverseEndianness(bits);
    }

    private static void SwapBytes(Span<ulong> words)
    {
        if (BitConverter.IsLittleEndian)
        {
            BinaryPrimitives.ReverseEndianness(words, words);
        }
    }
}
