using System.Buffers.Binary;

namespace GhcLink.Rx;

/// <summary>A part of a transmission that did not arrive.</summary>
/// <param name="Transmission">Which of those that the receiver has heard, from 1.</param>
/// <param name="FirstFrame">The frame after the one that first carried the last block before it.</param>
/// <param name="LastFrame">
/// The frame before the one that first carried the next block; null if nothing more was heard.
/// </param>
/// <param name="FirstByte">Its place in the transmitter's input, from 0.</param>
/// <param name="Bytes">Its length; null if nothing more was heard, in which case it may be none.</param>
public readonly record struct PayloadGap(
    long Transmission,
    long FirstFrame,
    long? LastFrame,
    long FirstByte,
    long? Bytes
);

/// <summary>
/// Delivers the bytes of a modem's blocks in order and once each, and says which are missing. A block waits for those
/// before it only while HARQ could still bring them. A damaged block is never delivered.
/// </summary>
/// <param name="deliver">Given the bytes, which last only for the call.</param>
/// <param name="lose">Told of each gap, before the bytes that follow it.</param>
public sealed class Reassembler(Action<ReadOnlySpan<byte>> deliver, Action<PayloadGap> lose)
{
    /// <summary>The most frames that a stream may repeat, as captures that overlap do.</summary>
    private const int LongestRepeat = 64;

    private readonly PriorityQueue<Held, long> waiting = new();
    private readonly Stack<Held> spare = [];
    private (long Frame, bool Ok)? lastHeard;
    private long lastDelivered = -1;
    private long lastGivenUp = -1;
    private long nextByte;
    private ulong tag;

    /// <summary>
    /// The transmissions that have begun. Another tag starts a new one, as do frame numbers that go back to 0, by over
    /// 64, or after the end.
    /// </summary>
    public long Transmissions { get; private set; }

    /// <summary>Whether the present transmission has been delivered, or given up, to its end.</summary>
    public bool HasEnded { get; private set; }

    /// <summary>
    /// The bytes of blocks that have failed their last transmission since the last delivery. They are part of the next
    /// gap, whose whole length is known only once a later block arrives.
    /// </summary>
    public long GivenUpBytes { get; private set; }

    /// <summary>Takes a frame whose header has been read, once its block has been through the decoder.</summary>
    public void Add(in FrameHeader header, TransportBlock block)
    {
        ulong label = block.Ok ? BinaryPrimitives.ReadUInt64BigEndian(block.Decoded) : 0;
        ulong itsTag = label >> ModemFormat.OffsetBits;
        long offset = (long)label & (1L << ModemFormat.OffsetBits) - 1;
        bool isNew = block.Ok && header.FirstFrame > lastDelivered,
            isForeign =
                (tag != 0 && itsTag != 0 && itsTag != tag)
                || (isNew && (offset < nextByte || (HasEnded && !header.IsEnd)));
        if (isForeign || !(Follows(header.Frame, block.Ok) || Repeats(header)))
        {
            Flush();
            Transmissions++;
            lastDelivered = lastGivenUp = -1;
            nextByte = 0;
            tag = 0;
            HasEnded = false;
            isNew = block.Ok;
        }

        tag = itsTag == 0 ? tag : itsTag;
        lastHeard = (header.Frame, block.Ok);
        if (isNew)
        {
            Held held = spare.TryPop(out Held? used) ? used : new Held();
            held.Keep(offset, header.IsEnd, block.Decoded.Slice(ModemFormat.LabelBytes, header.Length));
            waiting.Enqueue(held, header.FirstFrame);
        }

        DeliverUpTo(header.Frame + 1 - (header.MaxTransmissions - 1) * header.Delay);
        bool isGivenUp = !block.Ok && header.Transmission == header.MaxTransmissions;
        if (isGivenUp && header.FirstFrame > Math.Max(lastDelivered, lastGivenUp))
        {
            lastGivenUp = header.FirstFrame;
            GivenUpBytes += header.Length;
        }
    }

    /// <summary>Ends the present transmission where it is: delivers what waits, and reports what is missing.</summary>
    public void Flush()
    {
        DeliverUpTo(long.MaxValue);
        if (lastHeard is not null && !HasEnded)
        {
            lose(new PayloadGap(Transmissions, lastDelivered + 1, null, nextByte, null));
        }

        lastHeard = null;
        GivenUpBytes = 0;
    }

    /// <summary>
    /// A pause inside a preamble can leave a readable header on either side of it, but only one block.
    /// </summary>
    private bool Follows(long frame, bool ok) =>
        lastHeard is (long last, bool lastOk) && (frame > last || (frame == last && !(ok && lastOk)));

    private bool Repeats(in FrameHeader header) =>
        header.Frame > 0 && lastHeard?.Frame - header.Frame < LongestRepeat && (!HasEnded || header.IsEnd);

    /// <summary>No block that was first sent before <paramref name="expired"/> will come again.</summary>
    private void DeliverUpTo(long expired)
    {
        while (waiting.TryPeek(out Held? next, out long frame) && (next.Offset <= nextByte || frame <= expired))
        {
            spare.Push(waiting.Dequeue());
            if (frame <= lastDelivered || next.Offset < nextByte)
            {
                // Its acknowledgement was lost, and it came twice.
                continue;
            }

            if (next.Offset > nextByte)
            {
                lose(new PayloadGap(Transmissions, lastDelivered + 1, frame - 1, nextByte, next.Offset - nextByte));
            }

            lastDelivered = frame;
            GivenUpBytes = 0;
            nextByte = next.Offset + next.Bytes.Length;
            HasEnded = next.IsEnd;
            deliver(next.Bytes);
        }
    }

    private sealed class Held
    {
        private byte[] room = [];
        private int length;

        public long Offset { get; private set; }

        public bool IsEnd { get; private set; }

        public ReadOnlySpan<byte> Bytes => room.AsSpan(0, length);

        public void Keep(long offset, bool isEnd, ReadOnlySpan<byte> bytes)
        {
            room = room.Length < bytes.Length ? new byte[bytes.Length] : room;
            bytes.CopyTo(room);
            Offset = offset;
            IsEnd = isEnd;
            length = bytes.Length;
        }
    }
}
