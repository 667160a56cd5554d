using System.Buffers.Binary;
using System.IO.Hashing;

namespace GhcLink.Rx;

/// <summary>Takes each frame's payload out of its decisions, checks the CRC, and delivers it, damaged or not.</summary>
/// <param name="deliver">
/// Given the bytes and whether their CRC held. It may change the bytes, which last only for the call.
/// </param>
public sealed class PayloadSink(Action<Span<byte>, bool>? deliver = null) : IStage<Frame>
{
    private byte[] plain = [];

    /// <summary>
    /// Sets <see cref="Frame.CrcOk"/> from <see cref="Frame.DecidedBits"/>, and delivers the payload.
    /// </summary>
    public void Process(Frame item)
    {
        Scrambler scrambler = item.Scrambler
            ?? throw new InvalidOperationException(
                item.Block is null
                    ? "The frame has no payload: put a PayloadSource first in the chain."
                    : "The frame is coded; use a BlockSink."
            );
        plain = plain.Length < item.Buffers.DecidedBits.Length ? new byte[item.Buffers.DecidedBits.Length] : plain;
        Span<byte> bytes = plain.AsSpan(0, item.Buffers.DecidedBits.Length),
            data = bytes[..item.PayloadLength];
        item.Buffers.DecidedBits.CopyTo(bytes);
        scrambler.Apply(item.Index, bytes);
        item.CrcOk = Crc32.HashToUInt32(data) == BinaryPrimitives.ReadUInt32LittleEndian(bytes[data.Length..]);
        deliver?.Invoke(data, item.CrcOk.Value);
    }
}
