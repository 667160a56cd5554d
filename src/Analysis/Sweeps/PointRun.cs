using GhcLink.Pipeline;

namespace GhcLink.Analysis;

internal readonly record struct SliceCount(long Errors, double PowerSum, CustomTotals Custom);

/// <summary>
/// One point of a sweep: a single long run, cut into slices that any thread can work on. Slices go out in rounds, and
/// each round's size follows from the counts before it, so where the point stops does not depend on who ran what.
/// </summary>
internal sealed class PointRun
{
    /// <summary>
    /// BER does not depend on a frame's length, and fades, not bits, are what a deep point is short of.
    /// </summary>
    private const int ShortFrame = 32;

    /// <summary>
    /// Past the start-up of any delay and predictor, and the same for all points so that they share their fades.
    /// </summary>
    private const long SettledFrame = 1 << 20;

    private const int FirstRound = 32,
        LargestRound = 1 << 16,
        ShortestSlice = 512;

    private readonly double precision;
    private readonly BerEstimator estimator;
    private readonly int bitsPerFrame;
    private readonly long firstFrame;
    private readonly long lastFrame;
    private readonly long sliceFrames;
    private readonly StopReason limit;
    private readonly CustomTotals custom = new();
    private SliceCount[] round = [];
    private long slicesDone;
    private double powerSum;
    private int handedOut;
    private int handedIn;

    public PointRun(int point, LinkSettings settings, SweepOptions options)
    {
        (Point, Settings, precision) = (point, settings, options.Precision);

        // A trace has only so many fades, and AWGN none, so there long frames are the better use of time.
        bool fadesAreFree =
            settings.BuiltInFading is FadingKind.Block or FadingKind.Jakes
            || settings is { CustomFading: null, Csi: CsiMode.Pilots };

        // A user's stage may depend on the frame's length, as a code does. So does a drift that starts afresh in each.
        int symbols = options.Stages is not null || settings.Impairments.GrowsWithTime()
            ? settings.FrameSymbols
            : (int)
                Math.Min(Math.Min(settings.FrameSymbols, fadesAreFree ? ShortFrame : 4096), options.MaxBits / 16 * 2);
        Simulated = settings with { FrameSymbols = symbols };
        var timeline = new Timeline(Simulated);
        bitsPerFrame = symbols * timeline.Current.Constellation.BitsPerSymbol;
        estimator = new BerEstimator(Simulated);

        long budget = Math.Max(1, options.MaxBits / bitsPerFrame),
            available = timeline.ChannelLength,
            frames = Math.Min(budget, available);
        limit = available < budget ? StopReason.Trace : StopReason.Budget;
        firstFrame = settings.CustomFading is null ? SettledFrame : 0;
        lastFrame = firstFrame + frames;

        // Long enough to repay the frames that lead in to it, and to span several Doppler cycles.
        double cycles = settings.BuiltInFading is FadingKind.Block or FadingKind.None ? 0 : 8 / settings.Doppler;
        sliceFrames = (long)
            Math.Clamp(
                Math.Max(Math.Max(ShortestSlice, cycles), 12.0 * timeline.Memory),
                1,
                Math.Clamp(frames / FirstRound, 1, 1 << 18)
            );
        StartRound(FirstRound);
    }

    public int Point { get; }

    public LinkSettings Settings { get; }

    public LinkSettings Simulated { get; }

    public BerEstimate Estimate { get; private set; }

    public double TxPowerDb => Decibels.FromPower(powerSum * bitsPerFrame / Estimate.Bits);

    public CustomMetrics CustomMeans => custom.Means;

    /// <summary>Null while the point goes on.</summary>
    public StopReason? StoppedBy { get; private set; }

    /// <summary>How much of the point is done, 0 to 1, going by its interval so far.</summary>
    public double Progress =>
        Math.Min(
            1,
            (slicesDone + handedIn) / Math.Max(slicesDone + round.Length, Math.Min(SlicesNeeded(), TotalSlices))
        );

    private long TotalSlices => (lastFrame - firstFrame + sliceFrames - 1) / sliceFrames;

    /// <summary>The next slice of this round that nobody has taken.</summary>
    public long? Take() => StoppedBy is null && handedOut < round.Length ? slicesDone + handedOut++ : null;

    /// <summary>
    /// Counts a slice's errors. Any number of threads may call this at once, each with its own chain.
    /// </summary>
    public SliceCount Simulate(long slice, SignalChain chain, CancellationToken cancellationToken)
    {
        long first = firstFrame + slice * sliceFrames,
            end = first + Frames(slice),
            wrong = 0;
        double power = 0;
        var measured = new CustomTotals();
        chain.Seek(first, everyStage: true, cancellationToken);
        for (long frame = first; frame < end; frame++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Frame done = chain.Run(frame);
            wrong += done.CountedErrors.BitErrors;
            power += done.TransmitPower;
            measured.Add(done.Metrics);
        }

        return new SliceCount(wrong, power, measured);
    }

    public void HandIn(long slice, SliceCount counted)
    {
        round[slice - slicesDone] = counted;
        if (++handedIn < round.Length)
        {
            return;
        }

        foreach ((long count, double power, CustomTotals measured) in round)
        {
            estimator.AddFrames(Frames(slicesDone), Frames(slicesDone++) * bitsPerFrame, count);
            powerSum += power;
            custom.Add(measured);
        }

        Estimate = estimator.Tally().Estimate();
        StoppedBy =
            SlicesNeeded() <= slicesDone ? StopReason.Precision
            : slicesDone == TotalSlices ? limit
            : null;
        StartRound(Math.Clamp(1.05 * SlicesNeeded() - slicesDone, slicesDone / 4.0, 2.0 * slicesDone));
    }

    private long Frames(long slice) => Math.Min(sliceFrames, lastFrame - firstFrame - slice * sliceFrames);

    /// <summary>The interval narrows with the square root of the work.</summary>
    private double SlicesNeeded() =>
        Estimate.Errors == 0
            ? double.PositiveInfinity
            : slicesDone * Math.Pow((Estimate.High - Estimate.Low) / (2 * Estimate.Ber * precision), 2);

    private void StartRound(double slices)
    {
        round = new SliceCount[(long)Math.Min(Math.Min(Math.Ceiling(slices), LargestRound), TotalSlices - slicesDone)];
        (handedOut, handedIn) = (0, 0);
    }
}
