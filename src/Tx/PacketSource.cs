using System.Buffers.Binary;
using System.IO.Hashing;
using static GhcLink.PacketFormat;

namespace GhcLink.Tx;

/// <summary>
/// Sends packets in place of random bits, for a <c>PacketSink</c> to take out again. Packets share blocks and are split
/// across them; each costs 10 bytes, and each split 2 more. It never waits: with nothing to send, a frame is idle.
/// </summary>
/// <param name="next">
/// Asked whenever the frame has room. It gives a packet of up to 65,535 bytes, which is copied at once, or null.
/// </param>
/// <param name="seed">The seed of an uncoded frame's scrambler.</param>
public sealed class PacketSource(Func<Frame, byte[]?> next, ulong seed) : IStage<Frame>
{
    private readonly Func<Frame, byte[]?> next = next ?? throw new ArgumentNullException(nameof(next));
    private readonly Scrambler scrambler = new(seed);
    private readonly byte[] current = new byte[MaxPacketBytes + TrailerBytes];
    private byte[] uncoded = [];
    private int sent;
    private int length;

    /// <summary>The packets whose last byte has gone into a frame. They are numbered from 0.</summary>
    public long Packets { get; private set; }

    /// <summary>
    /// Fills a new block, or an uncoded frame's bits, and sets <see cref="Frame.PayloadLength"/>: 0 if it is idle.
    /// </summary>
    /// <exception cref="ArgumentException">The frame is too small, or a packet too large.</exception>
    public void Process(Frame item)
    {
        if (item.Block is not TransportBlock block)
        {
            int capacity = PayloadSource.Capacity(item.BitCount);
            uncoded = uncoded.Length < capacity ? new byte[capacity] : uncoded;
            PayloadSource.Pack(uncoded.AsSpan(0, Fill(item, uncoded.AsSpan(0, capacity))), scrambler, item);
        }
        else if (block.Plan.Transmission == 1)
        {
            item.PayloadLength = Fill(item, block.Sent);
            block.Sent[item.PayloadLength..].Clear();
        }
    }

    /// <summary>Returns the bytes used.</summary>
    private int Fill(Frame frame, Span<byte> room)
    {
        if (room.Length <= HeaderBytes)
        {
            throw new ArgumentException($"A frame of {frame.BitCount} bits has no room for a piece of a packet.");
        }

        int used = 0;
        while (room.Length - used > HeaderBytes && (sent < length || TakeNext(frame)))
        {
            int size = Math.Min(Math.Min(length - sent, LengthMask), room.Length - used - HeaderBytes);
            bool ends = sent + size == length;
            int header = size | (sent == 0 ? StartsPacket : 0) | (ends ? EndsPacket : 0);
            BinaryPrimitives.WriteUInt16LittleEndian(room[used..], (ushort)header);
            current.AsSpan(sent, size).CopyTo(room[(used + HeaderBytes)..]);
            sent += size;
            used += HeaderBytes + size;
            Packets += ends ? 1 : 0;
        }

        return used;
    }

    private bool TakeNext(Frame frame)
    {
        if (next(frame) is not byte[] packet)
        {
            return false;
        }

        Require.Within(packet.Length, 0, MaxPacketBytes, "A packet's bytes");
        packet.CopyTo(current, 0);
        BinaryPrimitives.WriteUInt32LittleEndian(current.AsSpan(packet.Length), (uint)Packets);
        int covered = packet.Length + NumberBytes;
        uint crc = Crc32.HashToUInt32(current.AsSpan(0, covered));
        BinaryPrimitives.WriteUInt32LittleEndian(current.AsSpan(covered), crc);
        sent = 0;
        length = covered + CrcBytes;
        return true;
    }
}
