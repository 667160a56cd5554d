namespace GhcLink.Pipeline;

/// <summary>
/// Counts errors frame by frame, and gives their rate with the same burst-aware interval as a link. It suits any bits,
/// such as those out of your own decoder.
/// </summary>
/// <remarks>
/// It uses the method of batch means, in constant memory. Batches start one Doppler cycle long and double as the run
/// grows, so they become ever closer to independent.
/// </remarks>
public sealed class BerEstimator
{
    private const int MaxBatches = 128;

    /// <summary>A fade lasts about this fraction of a Doppler cycle.</summary>
    private const double FadeCycles = 0.25;

    private readonly (long Bits, long Errors)[] batches = new (long, long)[MaxBatches];
    private readonly double fadeFrames;
    private double batchFrames;
    private FadeCounter? fades;
    private long? lastFrame;
    private int full;
    private long framesInBatch;
    private long frames;
    private (long Bits, long Errors) open;
    private (long Bits, long Errors) total;

    /// <summary>An estimator for frames whose fades last as long as these settings' fading and Doppler say.</summary>
    public BerEstimator(LinkSettings settings)
    {
        Require.Within(settings.Doppler, 0, 1);
        batchFrames = settings.FramesAreIndependent
            ? 1
            : Math.Clamp(1 / settings.FadingDoppler, 1, settings.Drop?.Counted ?? double.PositiveInfinity);
        fadeFrames = settings is { FramesAreIndependent: true, BuiltInFading: not FadingKind.Block }
            ? 0
            : Math.Max(1, FadeCycles * batchFrames);
    }

    /// <summary>The rate so far.</summary>
    public BerEstimate Estimate => Tally().Estimate();

    /// <summary>
    /// E[p²] / E[p] for the error rate p of a fade: about this for two-branch Rayleigh, and less with more diversity.
    /// </summary>
    internal double DeepFadeRate { get; init; } = 0.05;

    /// <summary>
    /// Adds the next frame, as an error counter left it. If the frames' channel fades more slowly than the settings
    /// say, the interval widens to match.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// The frame's errors have not been counted, or it is not new.
    /// </exception>
    public void Add(Frame frame)
    {
        int errors = frame.CountedErrors.BitErrors;
        lastFrame =
            frame.Index <= lastFrame
                ? throw new InvalidOperationException(
                    $"Frame {frame.Index} cannot follow frame {lastFrame}: add each frame once, in order."
                )
                : frame.Index;
        Add(frame.BitCount, errors);
        (fades ??= new FadeCounter()).Add(frame.Buffers.Channel);
    }

    /// <summary>Adds the counts of the next frame. Call it for every frame, since it counts time in calls.</summary>
    public void Add(long bits, long errors)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(errors);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(errors, bits);
        AddFrames(1, bits, errors);
    }

    internal void AddFrames(long frameCount, long bits, long errors)
    {
        frames += frameCount;
        framesInBatch += frameCount;
        open = (open.Bits + bits, open.Errors + errors);
        total = (total.Bits + bits, total.Errors + errors);
        if (framesInBatch >= batchFrames)
        {
            CloseBatch();
        }
    }

    internal ErrorTally Tally()
    {
        // The variance of a ratio estimate, widened as Student's t is for a variance that is itself measured.
        double ber = (double)total.Errors / Math.Max(1, total.Bits);
        double scatter = Math.Pow(open.Errors - ber * open.Bits, 2);
        foreach ((long bits, long errors) in batches.AsSpan(0, full))
        {
            scatter += Math.Pow(errors - ber * bits, 2);
        }

        double variance =
            full < 2 ? Math.Pow(total.Errors, 2) : scatter * full / (full - 1) * Math.Pow(1 + 1.5 / (full - 1), 2);
        double burst = DeepFadeRate * total.Bits * Math.Min(1, fadeFrames / Math.Max(1, frames));

        // Batches much shorter than the fades that were really seen are not independent.
        if (fades?.Cycles is double cycles && cycles < (fadeFrames == 0 ? frames : full) / 8.0)
        {
            double seen = Math.Clamp(cycles, 1, Math.Max(1, full));
            return new ErrorTally(
                total.Bits,
                total.Errors,
                Math.Max(variance * Math.Max(1, full / seen), total.Errors),
                Math.Max(1, DeepFadeRate * total.Bits * FadeCycles / Math.Max(1, cycles)),
                (long)seen,
                variance * Math.Max(1, full / seen)
            );
        }

        // Without fading every bit is an independent trial, however few frames hold them.
        return new ErrorTally(
            total.Bits,
            total.Errors,
            Math.Max(fadeFrames == 0 && full < 2 ? 0 : variance, total.Errors),
            Math.Max(1, burst),
            fadeFrames == 0 ? total.Bits : full,
            fadeFrames == 0 && full < 2 ? 0 : variance
        );
    }

    private void CloseBatch()
    {
        batches[full++] = open;
        if (full == MaxBatches)
        {
            full /= 2;
            batchFrames = 2.0 * framesInBatch;
            for (int i = 0; i < full; i++)
            {
                batches[i] = (
                    batches[2 * i].Bits + batches[2 * i + 1].Bits,
                    batches[2 * i].Errors + batches[2 * i + 1].Errors
                );
            }
        }

        open = default;
        framesInBatch = 0;
    }
}
