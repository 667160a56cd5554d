using GhcLink.Coding;
using GhcLink.Tx;

namespace GhcLink.Pipeline;

/// <summary>Where a link's payload comes from and goes to.</summary>
/// <param name="Input">The bytes to send.</param>
/// <param name="Deliver">Given each frame's bytes as received, and whether their CRC held.</param>
/// <param name="BlockSize">A frame carries a multiple of this many bytes.</param>
internal sealed record PayloadRoute(Stream Input, Action<Span<byte>, bool>? Deliver, int BlockSize = 1)
{
    /// <summary>
    /// The payload bytes in a full frame, at the least. Settings that leave room for none are refused.
    /// </summary>
    public static int Capacity(LinkSettings settings, int blockSize)
    {
        if (settings.IsCoded)
        {
            Mcs smallest = settings.FixedMcs ?? Mcs.Table(settings.McsTable)[0];
            int bytes =
                TransportFormat.StandardBlockBits(settings.FrameSymbols, smallest.CodeRate, smallest.BitsPerSymbol) / 8;
            SettingRules.Refuse(
                bytes < blockSize,
                nameof(settings.FrameSymbols),
                $"a block of MCS {smallest.Index} holds {bytes} bytes, too few for {blockSize} of this payload; use larger frames"
            );
            return bytes / blockSize * blockSize;
        }

        int bits = settings.FrameSymbols * Constellation.Qam(settings.Qam).BitsPerSymbol,
            capacity = PayloadSource.Capacity(bits, blockSize);
        SettingRules.Refuse(
            capacity == 0,
            nameof(settings.FrameSymbols),
            $"a frame holds {bits / 8} bytes, too few for a CRC and {blockSize} of this payload; use larger frames"
        );
        return capacity;
    }
}
