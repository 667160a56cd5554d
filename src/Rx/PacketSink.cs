using System.Buffers.Binary;
using System.IO.Hashing;
using static GhcLink.PacketFormat;

namespace GhcLink.Rx;

/// <summary>
/// Takes a <c>PacketSource</c>'s packets out of frames, coded or not, and delivers them whole and in order. A block
/// that is lost loses the packets that touch it, and one that HARQ sends again holds up those behind it.
/// </summary>
public sealed class PacketSink : IStage<Frame>
{
    private readonly Action<ReadOnlySpan<byte>, long> deliver;
    private readonly BlockSink coded;
    private readonly PayloadSink uncoded;
    private readonly byte[] current = new byte[MaxPacketBytes + TrailerBytes];

    /// <summary>The bytes of the packet so far; null while the rest of a broken one is passed over.</summary>
    private int? length;
    private long lastNumber;

    /// <summary>A sink that calls <paramref name="deliver"/> for each packet.</summary>
    /// <param name="deliver">
    /// Given the bytes, which last only for the call, and the packet's number. A gap in the numbers is a loss.
    /// </param>
    public PacketSink(Action<ReadOnlySpan<byte>, long> deliver)
    {
        this.deliver = deliver ?? throw new ArgumentNullException(nameof(deliver));
        coded = new BlockSink(Unpack);
        uncoded = new PayloadSink(Unpack);
    }

    /// <summary>The blocks or uncoded frames, idle ones aside, that have been unpacked or lost so far.</summary>
    public long Blocks { get; private set; }

    /// <summary>Sets <see cref="Frame.CrcOk"/>, and delivers the packets that the frame completes.</summary>
    public void Process(Frame item)
    {
        if (item.Block is null)
        {
            uncoded.Process(item);
        }
        else if (item.PayloadLength > 0)
        {
            coded.Process(item);
        }
        else
        {
            // Nothing waits for an idle block.
            item.CrcOk = item.Block.Ok;
        }
    }

    private void Unpack(Span<byte> block, bool ok)
    {
        if (block.IsEmpty)
        {
            return;
        }

        Blocks++;
        while (ok && block.Length > HeaderBytes)
        {
            int header = BinaryPrimitives.ReadUInt16LittleEndian(block),
                end = HeaderBytes + (header & LengthMask);
            if (ok = end <= block.Length)
            {
                Add(block[HeaderBytes..end], header);
                block = block[end..];
            }
        }

        length = ok ? length : null;
    }

    private void Add(ReadOnlySpan<byte> piece, int header)
    {
        length = (header & StartsPacket) != 0 ? 0 : length;
        length = length is int at && piece.TryCopyTo(current.AsSpan(at)) ? at + piece.Length : null;
        if ((header & EndsPacket) != 0)
        {
            Finish(current.AsSpan(0, length ?? 0));
            length = null;
        }
    }

    /// <summary>A small block has a CRC of only 16 bits, so a packet is checked by its own.</summary>
    private void Finish(ReadOnlySpan<byte> packet)
    {
        if (
            packet.Length >= TrailerBytes
            && Crc32.HashToUInt32(packet[..^CrcBytes]) == BinaryPrimitives.ReadUInt32LittleEndian(packet[^CrcBytes..])
        )
        {
            // Only the low 32 bits are sent, and numbers never go back.
            lastNumber += BinaryPrimitives.ReadUInt32LittleEndian(packet[^TrailerBytes..]) - (uint)lastNumber;
            deliver(packet[..^TrailerBytes], lastNumber);
        }
    }
}
