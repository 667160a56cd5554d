using GhcLink.Pipeline;

namespace GhcLink.Analysis;

/// <summary>
/// A coded point: one or more <see cref="CodedLane"/>s of whole frames, far apart in time. A slice is one lane's share
/// of a round. Lanes are added only once there is enough work to repay their lead-in.
/// </summary>
internal sealed class CodedRun : IPointRun
{
    private const int FirstBatches = 32,
        MostBatches = 1 << 16,
        MostLanes = 32,
        ShortestLane = 1024,
        ShortestLaneOfSlots = 64,
        FramesForEachLedIn = 8;

    /// <summary>The start of a recording may not be like the rest, so this much is read before judging it.</summary>
    private const int FirstTraceFrames = 1 << 14;

    /// <summary>A multiple of the scheduler's restart interval, which no lane will ever run through.</summary>
    private const long LaneSpacing = 1L << 40;

    private readonly int point;
    private readonly LinkSettings settings;
    private readonly SweepOptions options;
    private readonly CodedTotals totals;
    private readonly CustomTotals custom = new();
    private readonly List<CodedLane> lanes = [];
    private readonly long mostFrameBits;
    private readonly long channelLength;
    private readonly long leadIn;
    private readonly long batchFrames;
    private readonly bool settles;
    private double framesNeeded = double.PositiveInfinity;
    private long roundFrames;
    private int slices;
    private int handedOut;
    private int handedIn;

    public CodedRun(int point, LinkSettings settings, SweepOptions options)
    {
        (this.point, this.settings, this.options, totals) = (point, settings, options, new CodedTotals(settings));
        var timeline = new LinkTimeline(settings);
        int bitsPerSymbol = (settings.FixedMcs ?? Coding.Mcs.Table(settings.McsTable)[^1]).BitsPerSymbol;
        (mostFrameBits, channelLength) = ((long)settings.FrameSymbols * bitsPerSymbol, timeline.ChannelLength);

        // The budget bounds the warm-up too. A point that it cuts short cannot claim to be precise.
        long frames = Math.Max(1, FramesLeft),
            warmUp = IsTrace ? 0 : CodedSpans.WarmUp(settings);
        (leadIn, settles) = (timeline.Memory + Math.Min(warmUp, frames), warmUp <= frames);
        batchFrames = (long)Math.Clamp(CodedSpans.Batch(settings), 1, Math.Clamp(frames / FirstBatches, 1, 1 << 18));
        StartRound(Math.Max(FirstBatches * batchFrames, IsTrace ? FirstTraceFrames : 0));
    }

    public StopReason? StoppedBy { get; private set; }

    public double Progress =>
        (totals.Frames + (double)roundFrames * handedIn / slices)
        / Math.Max(totals.Frames + roundFrames, Math.Min(framesNeeded, totals.Frames + FramesLeft));

    /// <summary>Fading of the user's own is run in one lane from frame 0, just as a link runs it.</summary>
    private bool IsTrace => settings.CustomFading is not null;

    /// <summary>The frames that are sure to fit, whichever MCS they get.</summary>
    private long FramesLeft =>
        Math.Min((options.MaxBits - totals.Bits) / mostFrameBits, channelLength - totals.Frames);

    public long? Take() => StoppedBy is null && handedOut < slices ? handedOut++ : null;

    public Action<long, CancellationToken> NewWorker() =>
        (lane, cancellationToken) => lanes[(int)lane].Advance(FramesOf(lane), batchFrames, cancellationToken);

    public void HandIn()
    {
        if (++handedIn < slices)
        {
            return;
        }

        foreach (CodedLane lane in lanes.Take(slices))
        {
            lane.Batches.ForEach(batch => totals.Add(batch));
            custom.Add(lane.Custom);
        }

        // An interval narrows with the square root of the work.
        framesNeeded = settles ? totals.Frames * Math.Pow(totals.Excess(options.Precision), 2) : double.MaxValue;
        StoppedBy =
            framesNeeded <= totals.Frames ? StopReason.Precision
            : totals.Frames == channelLength ? StopReason.Trace
            : FramesLeft <= 0 ? StopReason.Budget
            : null;
        if (StoppedBy is null)
        {
            StartRound(Math.Clamp(1.05 * framesNeeded - totals.Frames, totals.Frames / 4.0, 2.0 * totals.Frames));
        }
    }

    public SweepResult Result(LinkTheory? theory) =>
        new(point, settings, totals.Ber, StoppedBy!.Value, theory?.Ber(settings))
        {
            Blocks = totals.Blocks,
            ThroughputError = totals.ThroughputError,
            Custom = custom.Means,
            TxPowerDb = totals.TxPowerDb,
        };

    /// <summary>Whole batches are dealt out in turn, and the next lane takes any frames that remain.</summary>
    private long FramesOf(long lane)
    {
        (long turns, long rest) = Math.DivRem(roundFrames, batchFrames * slices);
        return turns * batchFrames + Math.Clamp(rest - lane * batchFrames, 0, batchFrames);
    }

    private void StartRound(double frames)
    {
        long batches = (long)Math.Min(Math.Ceiling(frames / batchFrames), MostBatches);
        roundFrames = Math.Clamp(FramesLeft, 1, batches * batchFrames);
        long shortest = settings.IsOfdm ? ShortestLaneOfSlots : ShortestLane,
            repaid = (totals.Frames + roundFrames) / Math.Max(shortest, FramesForEachLedIn * leadIn);
        slices = IsTrace ? 1 : (int)Math.Clamp(Math.Min(repaid, roundFrames / batchFrames), 1, MostLanes);
        while (lanes.Count < slices)
        {
            // The same frames for every point, so that curves share their fades.
            long first = IsTrace ? 0 : (lanes.Count + 1) * LaneSpacing + CodedSpans.LongestWarmUp;
            lanes.Add(new CodedLane(settings, options.Stages, first, leadIn));
        }

        (handedOut, handedIn) = (0, 0);
    }
}
