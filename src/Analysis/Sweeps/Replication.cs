namespace GhcLink.Analysis;

/// <summary>The sums over a few neighbouring coded frames.</summary>
internal readonly record struct CodedBatch(BlockCounts Blocks, long Bits, long BitErrors, double PowerSum);

/// <summary>
/// An unbroken run of a coded link, which goes on in each round from where it stopped. HARQ and the outer loop keep
/// state without limit, so it runs its lead-in once and keeps its chain.
/// </summary>
internal sealed class Replication(LinkSettings settings, Action<StageList>? stages, long firstFrame, long leadIn)
{
    private SignalChain? chain;
    private long counted;

    /// <summary>What the last call counted.</summary>
    public List<CodedBatch> Batches { get; } = [];

    /// <summary>What users' stages measured in the last call.</summary>
    public CustomTotals Custom { get; private set; } = new();

    public void Advance(long frames, long batchFrames, CancellationToken cancellationToken)
    {
        if (chain is null)
        {
            chain = new SignalChain(new LinkTimeline(settings), stages);
            chain.LeadIn(firstFrame - leadIn, firstFrame, everyStage: true, cancellationToken);
        }

        Batches.Clear();
        Custom = new CustomTotals();
        for (long left = frames; left > 0; left -= batchFrames)
        {
            Batches.Add(Count(chain, Math.Min(left, batchFrames), cancellationToken));
        }
    }

    private CodedBatch Count(SignalChain link, long frames, CancellationToken cancellationToken)
    {
        CodedBatch sum = default;
        for (long i = 0; i < frames; i++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Frame frame = link.Run(firstFrame + counted++);
            sum = new CodedBatch(
                sum.Blocks + BlockCounts.Of(BlockMetrics.Of(frame.Block!)),
                sum.Bits + frame.BitCount,
                sum.BitErrors + frame.CountedErrors.BitErrors,
                sum.PowerSum + frame.TransmitPower
            );
            Custom.Add(frame.Metrics);
        }

        return sum;
    }
}
