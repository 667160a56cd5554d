namespace GhcLink.Pipeline;

/// <summary>Sums over coded frames. Those of separate stretches add.</summary>
/// <param name="Frames">Coded frames.</param>
/// <param name="Firsts">First transmissions among them.</param>
/// <param name="FirstsFailed">First transmissions that failed.</param>
/// <param name="Delivered">Blocks that got through.</param>
/// <param name="GivenUp">Blocks that never will.</param>
/// <param name="DeliveredBits">The bits of the blocks that got through.</param>
/// <param name="SentBits">The bits of every frame's block.</param>
/// <param name="McsSum">Over the first transmissions.</param>
/// <param name="IterationSum">Over every frame.</param>
internal readonly record struct BlockCounts(
    long Frames,
    long Firsts,
    long FirstsFailed,
    long Delivered,
    long GivenUp,
    long DeliveredBits,
    long SentBits,
    long McsSum,
    long IterationSum
)
{
    public static BlockCounts operator +(in BlockCounts left, in BlockCounts right) =>
        new(
            left.Frames + right.Frames,
            left.Firsts + right.Firsts,
            left.FirstsFailed + right.FirstsFailed,
            left.Delivered + right.Delivered,
            left.GivenUp + right.GivenUp,
            left.DeliveredBits + right.DeliveredBits,
            left.SentBits + right.SentBits,
            left.McsSum + right.McsSum,
            left.IterationSum + right.IterationSum
        );

    public static BlockCounts Of(in BlockMetrics block)
    {
        int first = block.Transmission == 1 ? 1 : 0;
        return new(
            1,
            first,
            block.Ok ? 0 : first,
            block.DeliveredBits > 0 ? 1 : 0,
            block.GivenUp ? 1 : 0,
            block.DeliveredBits,
            block.Bits,
            first * block.Mcs,
            block.Iterations
        );
    }
}
