using System.Buffers.Binary;
using System.IO.Hashing;
using System.Numerics.Tensors;
using GhcLink.Tx;

namespace GhcLink.Pipeline;

/// <summary>
/// How a payload sits in a frame's bits: the data, its CRC-32, then zeros, all XORed with the bit source's output for
/// that frame, so the symbols are uniform whatever the data. Each end has its own copy.
/// </summary>
/// <param name="settings">The link's settings.</param>
/// <param name="blockSize">
/// A frame carries a multiple of this many bytes, so that no audio sample spans two frames.
/// </param>
internal sealed class PayloadLayout(LinkSettings settings, int blockSize)
{
    private const int CrcBytes = sizeof(uint);

    private readonly BitSource scrambler = new(settings.Seed);
    private readonly byte[] plain = new byte[settings.FrameSymbols];

    /// <summary>The payload bytes in a full frame.</summary>
    public static int Capacity(LinkSettings settings, int blockSize)
    {
        int bytes = settings.FrameSymbols * Constellation.Qam(settings.Qam).BitsPerSymbol / 8;
        return bytes >= CrcBytes + blockSize
            ? (bytes - CrcBytes) / blockSize * blockSize
            : throw SettingTable.Of(nameof(settings.FrameSymbols)).Error(
                $"a frame holds {bytes} bytes, and this payload needs at least {CrcBytes + blockSize} with its CRC; use larger frames"
            );
    }

    public int Capacity(Frame frame) => (frame.BitCount / 8 - CrcBytes) / blockSize * blockSize;

    public void Pack(ReadOnlySpan<byte> data, LinkFrame frame)
    {
        data.CopyTo(plain);
        BinaryPrimitives.WriteUInt32LittleEndian(plain.AsSpan(data.Length), Crc32.HashToUInt32(data));
        scrambler.Fill(frame.Index, frame.SentBits);
        Xor(plain.AsSpan(0, data.Length + CrcBytes), frame.SentBits);
        frame.PayloadLength = data.Length;
    }

    /// <summary>The payload as received, damaged or not. It lasts until the next call.</summary>
    public Span<byte> Unpack(LinkFrame frame)
    {
        Span<byte> bytes = plain.AsSpan(0, frame.DecidedBits.Length),
            data = bytes[..frame.PayloadLength];
        scrambler.Fill(frame.Index, bytes);
        Xor(frame.DecidedBits, bytes);
        frame.CrcOk = Crc32.HashToUInt32(data) == BinaryPrimitives.ReadUInt32LittleEndian(bytes[data.Length..]);
        return data;
    }

    private static void Xor(ReadOnlySpan<byte> source, Span<byte> destination) =>
        TensorPrimitives.Xor(source, destination[..source.Length], destination);
}
