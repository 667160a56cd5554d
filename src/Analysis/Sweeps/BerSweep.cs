namespace GhcLink.Analysis;

/// <summary>When a sweep's points end, and how many cores work on them.</summary>
public sealed record SweepOptions
{
    /// <summary>
    /// A point ends once its 95% interval's half-width is this share of its BER, from 0.0001 to 1. A coded point goes
    /// by its BLER, down to <see cref="LinkSettings.TargetBler"/>; with HARQ or an adapted MCS it goes by its
    /// throughput, to half this share.
    /// </summary>
    public double Precision { get; init; } = 0.05;

    /// <summary>A point ends after this many of the channel's bits, however wide its interval.</summary>
    public long MaxBits { get; init; } = 1_000_000_000;

    /// <summary>An uncoded point ends once its whole interval is below this BER; null for no floor.</summary>
    public double? BerFloor { get; init; }

    /// <summary>Threads to use; null for one on each core. Results do not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// Adds or replaces stages, as for a link. A point is cut into stretches for the threads to share, and this is
    /// called for each, from any thread: make new stages in every call. They also see the few frames that lead in to a
    /// stretch. Frames then have their full length, and results have no <see cref="SweepResult.Theory"/>.
    /// </summary>
    public Action<StageList>? Stages { get; init; }

    internal void Check()
    {
        Limit(nameof(Precision), "--precision", Precision, 1e-4, 1);
        Limit(nameof(MaxBits), "--max-bits", MaxBits, 256, 1e18);
        Limit(nameof(BerFloor), "--ber-floor", BerFloor ?? 0.5, 1e-16, 0.5);
        Limit(nameof(Threads), "--threads", Threads ?? 1, 1, 4096);
    }

    private static void Limit(string member, string flag, double value, double min, double max)
    {
        if (BadInput.RangeProblem(value, min, max) is string problem)
        {
            throw InvalidInputException.InSetting(member, flag, problem);
        }
    }
}

/// <summary>Why a point ended.</summary>
public enum StopReason
{
    /// <summary>Its interval is as narrow as asked.</summary>
    Precision,

    /// <summary>It has used its bits.</summary>
    Budget,

    /// <summary>The channel trace has no more frames.</summary>
    Trace,

    /// <summary>Its BER is below <see cref="SweepOptions.BerFloor"/>.</summary>
    Floor,
}

/// <summary>One finished point.</summary>
public sealed record SweepResult
{
    internal SweepResult(int point, LinkSettings settings, BerEstimate ber, StopReason stoppedBy, double? theory)
    {
        Point = point;
        Settings = settings;
        Ber = ber;
        StoppedBy = stoppedBy;
        Theory = theory;
    }

    /// <summary>Its place in the list of points.</summary>
    public int Point { get; internal init; }

    /// <summary>Its settings.</summary>
    public LinkSettings Settings { get; }

    /// <summary>The simulated error rate of the channel, before any decoding.</summary>
    public BerEstimate Ber { get; }

    /// <summary>
    /// The BLER and throughput; null if the point is uncoded. Its goodput is at the sample rate of the settings'
    /// <see cref="LinkSettings.Impairments"/>, or with OFDM at the waveform's.
    /// </summary>
    public BlockSummary? Blocks { get; internal init; }

    /// <summary>Why it ended.</summary>
    public StopReason StoppedBy { get; }

    /// <summary>The rate that <see cref="LinkTheory"/> gives, if any.</summary>
    public double? Theory { get; }

    /// <summary>
    /// The mean of each metric that <see cref="SweepOptions.Stages"/> set, over the frames that have it.
    /// </summary>
    public CustomMetrics Custom { get; internal init; }

    /// <summary>The mean radiated power, as measured. Above 0 dB, the BER owes something to extra power.</summary>
    public double TxPowerDb { get; internal init; }

    /// <summary>With layers, their mean number in a frame.</summary>
    public double? MeanLayers { get; internal init; }

    /// <inheritdoc cref="LinkStatus.FeedbackBits"/>
    public double FeedbackBits { get; internal init; }

    /// <summary>What pilots and sounding have left of the frames' symbols.</summary>
    internal double DataShare { get; init; } = 1;

    /// <summary>The half-width of a coded point's 95% interval of throughput, as a share of it.</summary>
    internal double ThroughputError { get; init; }
}

/// <summary>
/// Measures BER, BLER and throughput at many settings, with the stages of the live link. Points with one seed see the
/// same fades and noise, the coded among themselves and the uncoded likewise.
/// </summary>
public static class BerSweep
{
    /// <summary>Runs every point, and returns their results in order.</summary>
    /// <param name="points">The settings to measure.</param>
    /// <param name="options">When a point ends.</param>
    /// <param name="finished">Told of each point as it ends, one call at a time.</param>
    /// <param name="cancellationToken">Abandons the unfinished points and throws.</param>
    /// <exception cref="InvalidInputException">
    /// A point's settings or an option are not valid. Nothing has run.
    /// </exception>
    public static IReadOnlyList<SweepResult> Run(
        IEnumerable<LinkSettings> points,
        SweepOptions? options = null,
        Action<SweepResult>? finished = null,
        CancellationToken cancellationToken = default
    ) => new SweepScheduler([.. points], options ?? new SweepOptions()).Run(finished, cancellationToken);
}
