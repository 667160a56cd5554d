using System.Buffers;
using System.Runtime.InteropServices;

namespace GhcLink.IO;

/// <summary>
/// Stored gains, in any order of frames, antennas and parts. With the steps counted in numbers, a part of a gain is
/// number <c>frame * steps.Frame + antenna * steps.Antenna + (0 or steps.Imaginary)</c>.
/// </summary>
internal sealed class GainArray(
    ITraceBytes bytes,
    NumberType type,
    long frames,
    int antennas,
    (int Frame, long Antenna, long Imaginary) steps
)
{
    public NumberType Type => type;

    public long Frames => frames;

    public int Antennas => antennas;

    /// <summary>Whole frames one after another, as in a cf32 file.</summary>
    public static GainArray Interleaved(ITraceBytes bytes, NumberType type, long frames, int antennas) =>
        new(bytes, type, frames, antennas, (2 * antennas, 2, 1));

    /// <summary>Writes re, im, re, im, ... of each frame to the start of a row of <paramref name="rows"/>.</summary>
    public void Read(long firstFrame, int count, Span<float> rows, int rowLength)
    {
        if (steps == (rowLength, 2, 1) && rowLength == 2 * antennas)
        {
            Decode(firstFrame * rowLength, rows[..(count * rowLength)]);
            return;
        }

        // Columns that are interleaved with each other share a run of numbers, which is then read once.
        float[] run = ArrayPool<float>.Shared.Rent(count * steps.Frame);
        long? loaded = null;
        for (int column = 0; column < 2 * antennas; column++)
        {
            long start = column / 2 * steps.Antenna + column % 2 * steps.Imaginary;
            int within = (int)(start % steps.Frame);
            bool isAbsent = type.IsReal && column % 2 == 1;
            if (loaded != start - within)
            {
                loaded = start - within;
                Decode(loaded.Value + firstFrame * steps.Frame, run.AsSpan(0, count * steps.Frame));
            }

            for (int frame = 0; frame < count; frame++)
            {
                rows[frame * rowLength + column] = isAbsent ? 0 : run[frame * steps.Frame + within];
            }
        }

        ArrayPool<float>.Shared.Return(run);
    }

    private void Decode(long firstNumber, Span<float> numbers)
    {
        if (type.Stores(NumberType.Float32))
        {
            bytes.Read(firstNumber * sizeof(float), MemoryMarshal.AsBytes(numbers));
            return;
        }

        byte[] rented = ArrayPool<byte>.Shared.Rent(numbers.Length * type.Bytes);
        Span<byte> stored = rented.AsSpan(0, numbers.Length * type.Bytes);
        bytes.Read(firstNumber * type.Bytes, stored);
        type.MakeLittleEndian(stored);
        type.Decode(stored, numbers);
        ArrayPool<byte>.Shared.Return(rented);
    }
}
