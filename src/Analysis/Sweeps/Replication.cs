using GhcLink.Feedback;

namespace GhcLink.Analysis;

/// <summary>The sums over a few neighbouring coded frames.</summary>
internal readonly record struct CodedBatch(BlockCounts Blocks, long Bits, long BitErrors, FrameSums Sums);

/// <summary>
/// An unbroken run of a coded link, which goes on in each round from where it stopped. HARQ and the outer loop keep
/// state without limit, so it runs its lead-in once and keeps its feedback loop. It borrows the other stages.
/// </summary>
internal sealed class Replication
{
    private readonly ChainEntry[] entries;
    private readonly SignalPath? own;
    private readonly SentLog? log;
    private readonly CodingSettings coding;
    private readonly DropPlan? drop;
    private readonly long firstFrame;
    private long next;

    public Replication(Segment segment, Action<StageList>? change, long firstFrame, long leadIn)
    {
        var stages = new StageList(segment);
        change?.Invoke(stages);
        entries = stages.Close(0);
        Array.ForEach(entries, entry => (entry.Stage as DelayLine)?.Restart());
        coding = segment.Settings.CodingGroup;
        drop = segment.Settings.Drop;
        this.firstFrame = firstFrame;
        next = Math.Max(0, firstFrame - leadIn);

        // A user's stage or fading may keep any state, which no log can bring back.
        bool borrows = change is null && segment.Settings.CustomFading is null;
        own = borrows ? null : new SignalPath(segment, entries);
        log = borrows ? new SentLog(segment.Settings) : null;
    }

    /// <summary>What the last call counted.</summary>
    public List<CodedBatch> Batches { get; } = [];

    /// <summary>What users' stages measured in the last call.</summary>
    public CustomTotals Custom { get; private set; } = new();

    public void Advance(SignalPath lent, long frames, long batchFrames, CancellationToken cancellationToken)
    {
        SignalPath path = own ?? lent;
        if (log is not null && next >= firstFrame && path.NextFrame != next)
        {
            path.CatchUp(log, next, cancellationToken);
        }

        ChainEntry[] chain = path.WithLoopOf(entries);
        Frame Next()
        {
            cancellationToken.ThrowIfCancellationRequested();
            Frame frame = path.Run(next++, chain);
            log?.Add(frame);
            return frame;
        }

        while (next < firstFrame)
        {
            Next();
        }

        Batches.Clear();
        Custom = new CustomTotals();
        for (long left = frames; left > 0; left -= batchFrames)
        {
            for (long counted = drop?.NextCounted(next) ?? next; next < counted;)
            {
                Next();
            }

            Batches.Add(Count(Next, Math.Min(left, batchFrames)));
        }
    }

    private CodedBatch Count(Func<Frame> run, long frames)
    {
        CodedBatch sum = default;
        for (long i = 0; i < frames; i++)
        {
            Frame frame = run();
            sum = new CodedBatch(
                sum.Blocks + BlockCounts.Of(BlockMetrics.Of(frame.Block!)),
                sum.Bits + frame.BitCount,
                sum.BitErrors + frame.CountedErrors.BitErrors,
                sum.Sums + FrameSums.Of(frame, coding)
            );
            Custom.Add(frame.Metrics);
        }

        return sum;
    }
}
