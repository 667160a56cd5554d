namespace GhcLink.Analysis;

internal readonly record struct SliceCount((long Bits, long Errors)[] Batches, FrameSums Sums, CustomTotals Custom);

/// <summary>An uncoded point: one long run, cut into slices that each have their own lead-in frames.</summary>
internal sealed class UncodedRun : PointRun
{
    /// <summary>
    /// BER does not depend on the frame length. A low BER needs many fades, and short frames give more per bit.
    /// </summary>
    private const int ShortFrame = 32;

    /// <summary>
    /// Past the start-up of any delay and predictor, and the same for all points so that they share their fades.
    /// </summary>
    private const long SettledFrame = 1 << 20;

    private const int FirstRound = 32,
        LargestRound = 1 << 16,
        ShortestSlice = 512;

    private readonly LinkSettings simulated;
    private readonly BerEstimator estimator;
    private readonly long firstFrame;
    private readonly long lastFrame;
    private readonly long sliceFrames;
    private readonly long batchFrames;
    private readonly StopReason limit;
    private SliceCount[] round = [];
    private BerEstimate estimate;
    private long slicesDone;
    private FrameSums sums;

    public UncodedRun(int point, LinkSettings settings, SweepOptions options)
        : base(point, settings, options)
    {
        simulated = Drops.Planned(Simulated(settings, options), options);
        var timeline = new LinkTimeline(simulated);
        long bitsPerFrame = (long)simulated.MostQamSymbols * timeline.Current.Constellation.BitsPerSymbol;
        estimator = new BerEstimator(simulated);

        long budget = Math.Max(1, options.MaxBits / bitsPerFrame),
            available = timeline.ChannelLength,
            frames = Math.Min(budget, available);
        limit = available < budget ? StopReason.Trace : StopReason.Budget;
        firstFrame = settings.ChannelIsRecorded ? 0 : SettledFrame;
        lastFrame = firstFrame + frames;

        // A slice is long enough to be worth its lead-in frames, and to span several Doppler cycles.
        double cycles = settings.FramesAreIndependent ? 0 : 8 / settings.Doppler;

        // On multipath a slot averages many fades, so one deep fade cannot dominate a shorter batch.
        double wanted = settings.IsOfdm
            ? SlotSpans.Batch(settings, cycles: settings.HasMultipath ? 2 : 4)
            : Math.Max(Math.Max(ShortestSlice, cycles), 12.0 * timeline.Memory);
        batchFrames = (long)Math.Clamp(wanted, 1, Math.Clamp(frames / FirstRound, 1, 1 << 18));

        // A lead-in for each batch of slots would cost too much, so an OFDM slice holds several batches.
        sliceFrames = settings.IsOfdm ? SlotSpans.Slice(batchFrames, timeline.Memory, frames) : batchFrames;
        if (simulated.Drop is DropPlan drop)
        {
            sliceFrames = batchFrames = drop.Counted;
        }

        StartRound((double)FirstRound * batchFrames / sliceFrames);
    }

    public override double Progress =>
        Math.Min(
            1,
            (slicesDone + SlicesCompleted) / Math.Max(slicesDone + round.Length, Math.Min(SlicesNeeded(), TotalSlices))
        );

    private long TotalSlices => (lastFrame - firstFrame + sliceFrames - 1) / sliceFrames;

    /// <summary>The link that is run for a point, whose frames may be shorter.</summary>
    public static LinkSettings Simulated(LinkSettings settings, SweepOptions options)
    {
        // A trace has only so many fades, and AWGN none, so there long frames are the better use of time.
        bool hasManyFades =
            settings.BuiltInFading is FadingKind.Block or FadingKind.Jakes
            || settings is { CustomFading: null, Csi: CsiMode.Pilots };

        // A user's stage may depend on the frame's length, as a code does. So does a drift that starts afresh in each.
        int symbols = settings.IsOfdm || options.Stages is not null || settings.Impairments.GrowsWithTime()
            ? settings.FrameSymbols
            : (int)
                Math.Min(Math.Min(settings.FrameSymbols, hasManyFades ? ShortFrame : 4096), options.MaxBits / 16 * 2);

        // Precoded pilots take their place among the symbols. Sounding only some frames would weigh short ones wrongly.
        int pilots = settings.HasPrecodedPilots
            ? settings.PilotsPerAntenna * (settings.Antennas + SpatialScheme.MaxBeams)
            : 0;
        bool keepsLength = settings.IsOfdm || (settings.HasPrecodedPilots && settings.ReportPeriod > 1);
        int length = settings.HasPrecodedPilots ? (symbols + pilots + 11) / 12 * 12 : symbols;
        return settings with
        {
            IsSwept = true,
            FrameSymbols = keepsLength ? settings.FrameSymbols : Math.Min(settings.FrameSymbols, length),
        };
    }

    public override Action<int, CancellationToken> NewWorker()
    {
        var timeline = new LinkTimeline(simulated);
        SignalChain? chain = null;
        return (slice, cancellationToken) =>
        {
            // Users' stages start afresh for each slice, so that their state cannot depend on which thread ran what.
            chain = chain is null || Options.Stages is not null ? new SignalChain(timeline, Options.Stages) : chain;
            round[slice] = Simulate(slicesDone + slice, chain, cancellationToken);
        };
    }

    protected override void EndRound()
    {
        foreach (((long, long)[] batches, FrameSums sent, CustomTotals measured) in round)
        {
            foreach ((int batch, (long bits, long errors)) in batches.Index())
            {
                long frames = Math.Min(batchFrames, Frames(slicesDone) - batch * batchFrames);
                estimator.AddFrames(frames, bits, errors);
            }

            slicesDone++;
            sums += sent;
            Custom.Add(measured);
        }

        long counted = Math.Min(slicesDone * sliceFrames, lastFrame - firstFrame);
        estimate = SlotSpans.Widen(estimator.Tally(), simulated, counted).Estimate();
        StoppedBy =
            estimate.High < Options.BerFloor ? StopReason.Floor
            : SlicesNeeded() <= slicesDone ? StopReason.Precision
            : slicesDone == TotalSlices ? limit
            : null;
        StartRound(NextRound(SlicesNeeded(), slicesDone));
    }

    public override SweepResult Result(LinkTheory? theory) =>
        ResultWith(estimate, sums, theory);

    /// <summary>The pilots are as many as in the point's own frames, which may be longer.</summary>
    protected override double DataShare(in FrameSums sums) =>
        1 - (1 - sums.DataShare(simulated)) * simulated.FrameSymbols / Settings.FrameSymbols;

    private SliceCount Simulate(long slice, SignalChain chain, CancellationToken cancellationToken)
    {
        long first = simulated.Drop is DropPlan drop
                ? drop.NextCounted(firstFrame) + slice * drop.Frames
                : firstFrame + slice * sliceFrames,
            end = first + Frames(slice);
        var batches = new (long Bits, long Errors)[(Frames(slice) + batchFrames - 1) / batchFrames];
        FrameSums sent = default;
        CodingSettings coding = simulated.CodingGroup;
        var measured = new CustomTotals();
        chain.Seek(first, everyStage: true, cancellationToken);
        for (long frame = first; frame < end; frame++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Frame done = chain.Run(frame);
            ref (long Bits, long Errors) batch = ref batches[(frame - first) / batchFrames];
            batch.Bits += done.BitCount;
            batch.Errors += done.CountedErrors.BitErrors;
            sent += FrameSums.Of(done, coding);
            measured.Add(done.Metrics);
        }

        return new SliceCount(batches, sent, measured);
    }

    private long Frames(long slice) => Math.Min(sliceFrames, lastFrame - firstFrame - slice * sliceFrames);

    /// <summary>The interval narrows with the square root of the work.</summary>
    private double SlicesNeeded() =>
        estimate.Errors == 0
            ? double.PositiveInfinity
            : slicesDone * Math.Pow((estimate.High - estimate.Low) / (2 * estimate.Ber * Options.Precision), 2);

    private void StartRound(double slices)
    {
        Slices = (int)Math.Min(Math.Min(Math.Ceiling(slices), LargestRound), TotalSlices - slicesDone);
        round = new SliceCount[Slices];
    }
}
