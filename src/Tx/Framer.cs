using System.Buffers.Binary;
using System.IO.Hashing;
using GhcLink.Coding;
using GhcLink.Vectors;

namespace GhcLink.Tx;

/// <summary>
/// Puts a preamble before a slot, so that a receiver which is told nothing can find and decode it. An instance is for
/// one transmission, and one thread.
/// </summary>
/// <param name="format">The numerology of the slots.</param>
public sealed class Framer(ModemFormat format)
{
    private readonly TransportFormat headerFormat = new(
        FrameHeader.Bits,
        FrameHeader.CodeRate,
        format.HeaderCodedBits,
        2
    );
    private readonly TransportEncoder encoder = new();
    private readonly Scrambler scrambler = new(ModemFormat.Seed);
    private readonly SymbolModulator modulator = new(format.Slot);
    private readonly byte[] codedHeader = new byte[format.HeaderCodedBits / 8];
    private readonly IqBuffer chirps = format.CreateChirps();
    private readonly IqBuffer headerSymbols = new(format.HeaderSymbols * format.Slot.Subcarriers);
    private readonly IqBuffer ramps = CreateRamps(format.Slot.Subcarriers);

    /// <summary>An antenna's weights, and what it sends.</summary>
    private readonly IqBuffer rows = new(format.Slot.Subcarriers, 2);
    private ulong tag;
    private ulong loaded;

    /// <summary>
    /// Fills a new block with as much of the data as it holds, after their place among all that it has loaded. It sets
    /// <see cref="Frame.PayloadLength"/> to how much that was.
    /// </summary>
    /// <exception cref="InvalidOperationException">The frame has no block.</exception>
    public void Load(Frame frame, ReadOnlySpan<byte> data)
    {
        Span<byte> block = (frame.Block ?? throw new InvalidOperationException("Schedule the frame first.")).Sent,
            room = block[ModemFormat.LabelBytes..];
        frame.PayloadLength = Math.Min(data.Length, room.Length);
        data[..frame.PayloadLength].CopyTo(room);
        room[frame.PayloadLength..].Clear();

        // The tag comes from the first data, so that the same input always gives the same samples. 0 is none yet.
        tag = loaded == 0 && !data.IsEmpty ? Crc32.HashToUInt32(room) % ushort.MaxValue + 1 : tag;
        BinaryPrimitives.WriteUInt64BigEndian(block, tag << ModemFormat.OffsetBits | loaded);
        loaded += (ulong)frame.PayloadLength;
    }

    /// <summary>Writes a whole frame at unit power, with a stream for each antenna.</summary>
    /// <param name="header">What the receiver is to be told.</param>
    /// <param name="slot">A frame that has been through an <see cref="OfdmTransmitter"/>.</param>
    /// <param name="samples">Room for <see cref="ModemFormat.FrameSamples"/>.</param>
    public void Write(in FrameHeader header, Frame slot, IqBuffer samples)
    {
        bool fits = slot.Shape.Ofdm == format.Slot && slot.Shape.Subbands == 1;
        Require.Argument(fits, "The slot must have this format, and one precoder.", nameof(slot));
        Require.Length(samples.Streams, slot.Buffers.Transmitted.Streams);
        Span<byte> fields = stackalloc byte[FrameHeader.Bytes];
        header.Pack(fields);
        encoder.Encode(headerFormat, fields, redundancyVersion: 0, codedHeader);
        scrambler.Apply(0, codedHeader);
        QamMapper.Map(codedHeader, Constellation.Qam(4), headerSymbols[0]);
        for (int antenna = 0; antenna < samples.Streams; antenna++)
        {
            WritePreamble(slot, antenna, samples[antenna]);
            samples[antenna][format.PreambleSamples..format.FrameSamples].CopyFrom(slot.Buffers.Transmitted[antenna]);
        }
    }

    /// <summary>A phase ramp of half a turn across the band, one way for each of the precoder's two beams.</summary>
    private static IqBuffer CreateRamps(int width)
    {
        var ramps = new IqBuffer(width, 2);
        IqSpan first = ramps[0],
            second = ramps[1];
        for (int k = 0; k < width; k++)
        {
            first[k] = Complex.FromPolarCoordinates(Math.Sqrt(0.5), Math.PI * (k - width / 2) / width);
            second[k] = Complex.Conjugate(first[k]);
        }

        return ramps;
    }

    /// <summary>
    /// The receiver does not know the antennas yet. It sees the two beams as two paths of one channel, which gives the
    /// header the gain and the diversity that the data has.
    /// </summary>
    private void WritePreamble(Frame slot, int antenna, IqSpan samples)
    {
        bool isPlain = slot.NamedCodebook.IsPlain;
        IqMath.Scale(slot.Weights[antenna, 0], ramps[0], rows[0]);
        IqMath.Scale(slot.Weights[antenna, 1], ramps[1], rows[0], add: true);
        for (int symbol = 0; symbol < format.HeaderSymbols + 2; symbol++)
        {
            IqSpan values =
                symbol == 0 ? chirps[0]
                : symbol > format.HeaderSymbols ? chirps[1]
                : headerSymbols[0].Slice((symbol - 1) * rows.Length, rows.Length);
            IqMath.Multiply(rows[0], values, rows[1]);
            modulator.Modulate(
                isPlain ? values : rows[1],
                samples[(symbol * format.SymbolSamples)..],
                format.Slot.ShortPrefix
            );
        }
    }
}
