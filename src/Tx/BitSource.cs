using GhcLink.Randomness;

namespace GhcLink.Tx;

/// <summary>Random data that depends only on the seed and the frame's number.</summary>
public sealed class BitSource(ulong seed) : IStatelessStage<Frame>
{
    private FrameNumbers numbers;

    /// <summary>Fills <see cref="Frame.SentBits"/>, or a coded frame's block.</summary>
    public void Process(Frame item) =>
        Fill(
            numbers.Of(item),
            item.Block is TransportBlock block ? block.Sent : item.Mark(FrameParts.SentBits).Buffers.SentBits
        );

    /// <summary>Fills <paramref name="bytes"/> with the data of one frame.</summary>
    public void Fill(long frame, Span<byte> bytes) => RandomBytes.Fill(seed, frame, bytes);
}
