using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GhcLink.IO;

internal enum NumberKind
{
    Float,
    Signed,
    Unsigned,
}

/// <summary>How one number of a sample is stored, and how it maps to floats with a full scale of 1.</summary>
internal sealed record NumberType(NumberKind Kind, int Bytes, bool BigEndian = false)
{
    public static readonly NumberType Float32 = new(NumberKind.Float, 4);

    private static readonly NumberType Signed16 = new(NumberKind.Signed, 2);

    /// <summary>The stored value that stands for 1.</summary>
    public double FullScale { get; init; } = Math.Pow(2, 8 * Bytes - 1);

    /// <summary>
    /// The stored value that stands for 0. Radios centre unsigned samples between two codes, and WAV on one.
    /// </summary>
    public double Zero { get; init; } = Kind == NumberKind.Unsigned ? Math.Pow(2, 8 * Bytes - 1) - 0.5 : 0;

    /// <summary>Whether a sample is one number, as in audio, and not I and Q.</summary>
    public bool IsReal { get; init; }

    public int NumbersPerSample => IsReal ? 1 : 2;

    public int SampleBytes => NumbersPerSample * Bytes;

    /// <summary>The SigMF name for samples of this type.</summary>
    public string Datatype =>
        $"{(IsReal ? 'r' : 'c')}{"fiu"[(int)Kind]}{8 * Bytes}{(Bytes == 1 ? "" : BigEndian ? "_be" : "_le")}";

    public bool Stores(NumberType other) =>
        (Kind, Bytes, BigEndian, IsReal) == (other.Kind, other.Bytes, other.BigEndian, other.IsReal);

    public void MakeLittleEndian(Span<byte> numbers)
    {
        for (int i = 0; BigEndian && i < numbers.Length; i += Bytes)
        {
            numbers.Slice(i, Bytes).Reverse();
        }
    }

    /// <summary>From little-endian bytes.</summary>
    public void Decode(ReadOnlySpan<byte> bytes, Span<float> values)
    {
        if (Kind == NumberKind.Float && Bytes == 4)
        {
            MemoryMarshal.Cast<byte, float>(bytes).CopyTo(values);
            return;
        }

        double zero = Zero;
        double scale = 1 / FullScale;
        NumberKind kind = Kind;
        int size = Bytes;
        for (int i = this == Signed16 ? DecodeSigned16(bytes, values) : 0; i < values.Length; i++)
        {
            long stored = 0;
            for (int k = 0; k < size; k++)
            {
                stored |= (long)bytes[i * size + k] << 8 * k;
            }

            values[i] = (float)(
                kind switch
                {
                    NumberKind.Float when size == 2 => (double)BitConverter.Int16BitsToHalf((short)stored),
                    NumberKind.Float => BitConverter.Int64BitsToDouble(stored),
                    NumberKind.Signed => (stored << (64 - 8 * size) >> (64 - 8 * size)) * scale,
                    _ => ((ulong)stored - zero) * scale,
                }
            );
        }
    }

    /// <summary>Writes interleaved numbers, and returns how many samples had to be clipped.</summary>
    public int Encode(ReadOnlySpan<float> values, Span<byte> bytes)
    {
        if (Kind == NumberKind.Float && Bytes == 4 && !BigEndian)
        {
            MemoryMarshal.AsBytes(values).CopyTo(bytes);
            return 0;
        }

        double lowest = Kind == NumberKind.Signed ? -FullScale : 0,
            highest = lowest + 2 * FullScale - 1;
        int clipped = 0,
            lastClipped = -1;
        for (int i = this == Signed16 ? EncodeSigned16(values, bytes, ref clipped) : 0; i < values.Length; i++)
        {
            double scaled = Math.Round(values[i] * FullScale + Zero);
            if (
                Kind != NumberKind.Float
                && !(scaled >= lowest && scaled <= highest)
                && i / NumbersPerSample != lastClipped
            )
            {
                clipped++;
                lastClipped = i / NumbersPerSample;
            }

            long stored =
                Kind != NumberKind.Float ? (long)Math.Clamp(scaled, lowest, highest)
                : Bytes == 4 ? BitConverter.SingleToInt32Bits(values[i])
                : BitConverter.DoubleToInt64Bits(values[i]);
            for (int k = 0; k < Bytes; k++)
            {
                bytes[i * Bytes + (BigEndian ? Bytes - 1 - k : k)] = (byte)(stored >> 8 * k);
            }
        }

        return clipped;
    }

    /// <summary>Decodes whole vectors, and returns how many numbers that is.</summary>
    private static int DecodeSigned16(ReadOnlySpan<byte> bytes, Span<float> values)
    {
        ReadOnlySpan<Vector<short>> stored = MemoryMarshal.Cast<byte, Vector<short>>(bytes[..(2 * values.Length)]);
        Span<Vector<float>> decoded = MemoryMarshal.Cast<float, Vector<float>>(values);
        float scale = (float)(1 / Signed16.FullScale);
        for (int k = 0; k < stored.Length; k++)
        {
            decoded[2 * k] = Vector.ConvertToSingle(Vector.WidenLower(stored[k])) * scale;
            decoded[2 * k + 1] = Vector.ConvertToSingle(Vector.WidenUpper(stored[k])) * scale;
        }

        return stored.Length * Vector<short>.Count;
    }

    /// <summary>
    /// Encodes whole vectors, and returns how many numbers that is. The scale is a power of two, so floats give the
    /// same codes as doubles.
    /// </summary>
    private static int EncodeSigned16(ReadOnlySpan<float> values, Span<byte> bytes, ref int clipped)
    {
        ReadOnlySpan<Vector<float>> numbers = MemoryMarshal.Cast<float, Vector<float>>(values);
        Span<Vector<short>> stored = MemoryMarshal.Cast<byte, Vector<short>>(bytes[..(2 * values.Length)]);
        float scale = (float)Signed16.FullScale;
        for (int k = 0; k < stored.Length; k++)
        {
            stored[k] = Vector.Narrow(
                RoundToSigned16(numbers[2 * k] * scale, ref clipped),
                RoundToSigned16(numbers[2 * k + 1] * scale, ref clipped)
            );
        }

        return stored.Length * Vector<short>.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> RoundToSigned16(Vector<float> scaled, ref int clipped)
    {
        Vector<float> rounded = Vector.Round(scaled);
        Vector<float> held = Vector.Clamp(rounded, new(short.MinValue), new Vector<float>(short.MaxValue));

        // A 64-bit lane is one sample, which fits only if both I and Q do.
        Vector<long> fits = Vector.AsVectorInt64(Vector.Equals(rounded, held));
        clipped += Vector<long>.Count - Vector.CountWhereAllBitsSet(fits);
        return Vector.ConvertToInt32(held);
    }
}
