namespace GhcLink.Analysis;

/// <summary>
/// A coded point: one or more <see cref="Replication"/>s, far apart in time. A slice is one replication's part of a
/// round. A replication is added only when there is enough work to be worth its lead-in frames.
/// </summary>
internal sealed class CodedRun : PointRun
{
    public const int MaxReplications = 32;

    private const int FirstBatches = 32,
        MaxBatches = 1 << 16,
        ShortestReplication = 1024,
        ShortestReplicationOfSlots = 64,
        FramesPerLeadInFrame = 8;

    /// <summary>The start of a recording may not be like the rest, so this much is read before judging it.</summary>
    private const int FirstTraceFrames = 1 << 14;

    /// <summary>A multiple of the scheduler's restart interval, which no replication will ever run through.</summary>
    private const long ReplicationSpacing = 1L << 40;

    private readonly CodedTotals totals;
    private readonly Segment segment;
    private readonly List<Replication> replications = [];
    private readonly long maxFrameBits;
    private readonly long channelLength;
    private readonly long leadIn;
    private readonly long batchFrames;
    private readonly bool settles;
    private double framesNeeded = double.PositiveInfinity;
    private long roundFrames;

    public CodedRun(int point, LinkSettings settings, SweepOptions options)
        : base(point, settings, options)
    {
        settings = Drops.Planned(settings, options);
        totals = new CodedTotals(settings);
        var timeline = new LinkTimeline(settings);
        segment = timeline.Current;
        int bitsPerSymbol = (settings.FixedMcs ?? Coding.Mcs.Table(settings.McsTable)[^1]).BitsPerSymbol;
        maxFrameBits = (long)settings.MostQamSymbols * bitsPerSymbol;
        channelLength = timeline.ChannelLength;

        // The budget bounds the warm-up too. A point that it cuts short cannot claim to be precise.
        long frames = Math.Max(1, FramesLeft),
            warmUp = IsTrace ? 0 : CodedSpans.WarmUp(settings);
        leadIn = timeline.Memory + Math.Min(warmUp, frames);
        settles = warmUp <= frames;
        batchFrames = settings.Drop?.Counted
            ?? (long)Math.Clamp(CodedSpans.Batch(settings), 1, Math.Clamp(frames / FirstBatches, 1, 1 << 18));
        StartRound(Math.Max(FirstBatches * batchFrames, IsTrace ? FirstTraceFrames : 0));
    }

    public override double Progress =>
        (totals.Frames + (double)roundFrames * SlicesCompleted / Slices)
        / Math.Max(totals.Frames + roundFrames, Math.Min(framesNeeded, totals.Frames + FramesLeft));

    /// <summary>How many it has if it uses all its bits at the highest MCS.</summary>
    public int MostReplications =>
        IsTrace ? 1 : (int)Math.Clamp(Worthwhile(totals.Frames + FramesLeft), 1, MaxReplications);

    /// <summary>
    /// Fading of the user's own, or a ray file, is run in one replication from frame 0, just as a link runs it.
    /// </summary>
    private bool IsTrace => Settings.ChannelIsRecorded;

    /// <summary>The frames that are sure to fit, whichever MCS they get.</summary>
    private long FramesLeft =>
        Math.Min((Options.MaxBits - totals.Bits) / maxFrameBits, channelLength - totals.Frames);

    public override Action<int, CancellationToken> NewWorker()
    {
        var path = new SignalPath(segment, new StageList(segment).Close(0));
        return (replication, cancellationToken) =>
            replications[replication].Advance(path, FramesOf(replication), batchFrames, cancellationToken);
    }

    protected override void EndRound()
    {
        foreach (Replication replication in replications.Take(Slices))
        {
            replication.Batches.ForEach(batch => totals.Add(batch));
            Custom.Add(replication.Custom);
        }

        // An interval narrows with the square root of the work.
        framesNeeded = settles ? totals.Frames * Math.Pow(totals.Excess(Options.Precision), 2) : double.MaxValue;
        StoppedBy =
            framesNeeded <= totals.Frames ? StopReason.Precision
            : totals.Frames == channelLength ? StopReason.Trace
            : FramesLeft <= 0 ? StopReason.Budget
            : null;
        if (StoppedBy is null)
        {
            StartRound(NextRound(framesNeeded, totals.Frames));
        }
    }

    public override SweepResult Result(LinkTheory? theory) =>
        ResultWith(totals.Ber, totals.Sums, theory) with
        {
            Blocks = totals.Blocks,
            ThroughputError = totals.ThroughputError,
        };

    /// <summary>Whole batches are shared round-robin, and the next replication takes any remaining frames.</summary>
    private long FramesOf(long replication)
    {
        (long turns, long rest) = Math.DivRem(roundFrames, batchFrames * Slices);
        return turns * batchFrames + Math.Clamp(rest - replication * batchFrames, 0, batchFrames);
    }

    private long Worthwhile(long frames) =>
        frames
        / Math.Max(Settings.IsOfdm ? ShortestReplicationOfSlots : ShortestReplication, FramesPerLeadInFrame * leadIn);

    private void StartRound(double frames)
    {
        long batches = (long)Math.Min(Math.Ceiling(frames / batchFrames), MaxBatches);
        roundFrames = Math.Clamp(FramesLeft, 1, batches * batchFrames);
        long worthwhile = Worthwhile(totals.Frames + roundFrames);
        Slices = IsTrace ? 1 : (int)Math.Clamp(Math.Min(worthwhile, roundFrames / batchFrames), 1, MaxReplications);
        while (replications.Count < Slices)
        {
            // The same frames for every point, so that curves share their fades.
            long first = IsTrace ? 0 : (replications.Count + 1) * ReplicationSpacing + CodedSpans.LongestWarmUp;
            replications.Add(new Replication(segment, Options.Stages, first, leadIn));
        }
    }
}
