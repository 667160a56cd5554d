using GhcLink.Coding;

namespace GhcLink.Tx;

/// <summary>
/// Encodes a frame's transport block as 5G NR does, and scrambles it. It keeps each block that may be sent again.
/// </summary>
/// <param name="seed">The seed of the scrambler, which the decoder must share.</param>
public sealed class BlockEncoder(ulong seed) : IStatelessStage<Frame>
{
    private readonly Scrambler scrambler = Scrambler.ForBlocks(seed);
    private readonly Pool<TransportEncoder> encoders = new();
    private readonly PerProcess<Kept> kept = new();

    /// <summary>Fills <see cref="Frame.SentBits"/> from <see cref="Frame.Block"/>.</summary>
    /// <exception cref="InvalidOperationException">The frame has no block, or a new block has no data.</exception>
    public void Process(Frame item)
    {
        TransportBlock block = item.Block
            ?? throw new InvalidOperationException("Put a BlockScheduler before the BlockEncoder.");
        BlockPlan plan = block.Plan;
        if (plan.Transmission > 1)
        {
            kept[plan.Process].Restore(item, block);
        }
        else if (!block.HasData)
        {
            throw new InvalidOperationException(
                "No source has filled Frame.Block.Sent. In a coded chain the source comes between the BlockScheduler and "
                    + "the BlockEncoder, and Frame.SentBits is the encoder's to fill."
            );
        }
        else if (!plan.IsLast)
        {
            kept[plan.Process].Store(item, block);
        }

        Mcs mcs = Mcs.Table(plan.McsTable)[plan.Mcs];
        var format = new TransportFormat(plan.Bits, mcs.CodeRate, item.BitCount, item.Constellation.BitsPerSymbol);
        TransportEncoder encoder = encoders.Take() ?? new TransportEncoder();
        item.Mark(FrameParts.SentBits);
        encoder.Encode(format, block.Sent, plan.RedundancyVersion, item.Buffers.SentBits);
        encoders.GiveBack(encoder);
        scrambler.Apply(item.Index, item.Buffers.SentBits);
    }

    private sealed class Kept
    {
        private byte[] data = [];
        private int payloadLength;
        private long? firstFrame;

        public void Store(Frame frame, TransportBlock block)
        {
            data = data.Length < frame.Shape.MostSymbols ? new byte[frame.Shape.MostSymbols] : data;
            block.Sent.CopyTo(data);
            payloadLength = frame.PayloadLength;
            firstFrame = block.Plan.FirstFrame;
        }

        public void Restore(Frame frame, TransportBlock block)
        {
            if (firstFrame != block.Plan.FirstFrame)
            {
                throw new InvalidOperationException(
                    $"The block of frame {block.Plan.FirstFrame} never met this BlockEncoder, so it cannot be sent again."
                );
            }

            data.AsSpan(0, block.Sent.Length).CopyTo(block.Sent);
            frame.PayloadLength = payloadLength;
        }
    }
}
