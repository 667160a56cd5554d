using GhcLink.Channel;

namespace GhcLink.Hosting;

/// <summary>The wording that the views and summaries share.</summary>
internal static class Describe
{
    public static string Link(LinkSettings settings)
    {
        string modulation = settings.IsCoded ? DescribeBlocks.Coding(settings) : $"{Constellation.Qam(settings.Qam)}";
        string?[] parts =
        [
            $"{settings.Antennas}x{settings.ReceiveAntennas} {modulation}",
            settings.Layers == LinkSettings.AutoLayers ? "auto layers"
            : settings.Layers is int layers ? Some(layers, "layer")
            : settings.CustomScheme?.Name,
            settings.TransmitArray is null ? null : $"sending on {settings.TransmitArray}",
            settings.ReceiveArray is null ? null : $"receiving on {settings.ReceiveArray}",
            DescribeWaveform.Band(settings),
            DescribeWaveform.Precoding(settings),
            $"SNR {settings.SnrDb:0.##} dB",
            DescribeChannel.Fading(settings),
            DescribeWaveform.MimoCorrelation(settings.MimoCorrelation),
            settings.KFactor > 0 ? $"K {settings.KFactor:G3}" : null,
            settings.Correlation > 0 ? $"correlation {settings.Correlation:G3}" : null,
            DescribeWaveform.HasPrecoder(settings) || settings.IsCoded ? $"delay {settings.Delay}" : null,
            settings.AckDelay is int frames ? $"ACK delay {frames}" : null,
            settings.ReportPeriod > 1 ? $"a report every {settings.ReportPeriod} frames" : null,
            DescribeWaveform.Pilots(settings),
            !settings.Predicts ? null
            : settings.Predictor == PredictorKind.Wiener ? "Wiener prediction"
            : "adaptive prediction",
            settings.FeedbackBer > 0 ? $"feedback BER {settings.FeedbackBer:G3}" : null,
            .. Impairments(settings.Impairments),
        ];
        return string.Join(", ", parts.OfType<string>());
    }

    /// <summary>A few words for each that is on.</summary>
    public static IEnumerable<string> Impairments(Impairments on)
    {
        string?[] parts =
        [
            on.GainDb != 0 ? $"gain {on.GainDb:G6} dB" : null,
            on.NoiseBandwidthHz is double hertz ? $"noise bandwidth {hertz:G9} Hz" : null,
            on.CarrierOffsetHz != 0 ? $"carrier offset {on.CarrierOffsetHz:G9} Hz" : null,
            on.ClockOffsetPpm != 0 ? $"clock offset {on.ClockOffsetPpm:G6} ppm" : null,
            on.PhaseNoise is null ? null : $"phase noise {on.PhaseNoise}",
            on.IqImbalance is null ? null : $"I/Q imbalance {on.IqImbalance}",
            on.DcOffset is null ? null : $"DC offset {on.DcOffset}",
        ];
        return parts.OfType<string>();
    }

    public static string Ber(BerEstimate ber) =>
        ber switch
        {
            { Bits: 0 } => "no bits yet",
            { Errors: 0 } => $"no errors; below {Rate(ber.High)} (95%)",
            _ => $"{Rate(ber.Ber)} (95%: {Rate(ber.Low)} to {Rate(ber.High)})",
        } + (ber is { TooShort: true, Bits: > 0 } ? ", too short to judge" : "");

    /// <summary>Table rows for the last 20 segments; none for a run without changes.</summary>
    public static IEnumerable<(string, string)> Segments(IReadOnlyList<SegmentSummary> segments) =>
        segments.TakeLast(segments.Count > 1 ? 20 : 0).SelectMany(Segment);

    public static (string, string) BerRow(BerEstimate ber, bool coded) =>
        (BerLabel(coded), (coded ? "before decoding, " : "") + Ber(ber));

    public static string Error(Exception error) =>
        error switch
        {
            InvalidInputException bad => bad.ToolMessage,
            OutOfMemoryException =>
                $"out of memory, of which {MemoryLimit.OfProcess} may be used; a link needs less "
                    + "with a lower --delay, --frame-symbols, --resource-blocks or --threads, "
                    + "and a channel with earlier paths in its --profile or a lower sample rate",
            _ => error.Message,
        };

    public static string Some(long count, string thing) => $"{count:N0} {thing}{(count == 1 ? "" : "s")}";

    public static string Rate(double probability) => probability == 0 ? "0" : probability.ToString("0.00e0");

    public static string Decibels(double value) => $"{Math.Round(value, 2) + 0.0:+0.00;-0.00;0.00} dB";

    /// <summary>Null unless the codebook radiates more than unit power.</summary>
    public static string? ExtraPower(Codebook codebook) =>
        GhcLink.Decibels.FromPower(codebook.MeanPower) is > 0.01 and double extra
            ? $"--power paper radiates {extra:0.00} dB more than unit power; --power equal compares fairly"
            : null;

    /// <summary>Null unless a beam is tracked on fading that has no memory.</summary>
    public static string? NothingToTrack(LinkSettings settings) =>
        settings is { Tracks: true, BuiltInFading: FadingKind.Block }
            ? "block fading is new in every frame, so ghc-tracking has nothing to follow; use jakes fading or a trace"
            : null;

    public static void NoteLeftOut(ConfigFile given, Messages messages)
    {
        if (given.LeftOut.Count > 0)
        {
            messages.Note($"these settings of the link do not apply here: {string.Join(", ", given.LeftOut)}");
        }
    }

    public const string RoundingSetsNoise = "so it, and not --snr, sets the noise";

    /// <summary>Warns if an integer output has clipped its signal, or rounded it too coarsely.</summary>
    /// <param name="target">The output, as the user named it.</param>
    /// <param name="writer">Its writer.</param>
    /// <param name="allowedNoise">The most that rounding may add.</param>
    /// <param name="limit">What it must not pass, in words.</param>
    /// <param name="messages">Where the warnings go.</param>
    public static void WarnOfRange(string target, IqWriter writer, double allowedNoise, string limit, Messages messages)
    {
        // Sixteen bits at a usual level pass this, so a run without noise gets no warning for them.
        const double AmpleDb = 80;
        double snrDb = GhcLink.Decibels.FromPower(writer.RoundedPower / writer.RoundingNoise);
        messages.WarnOf(
            writer.ClippedSamples > 0
                ? $"{target}: {writer.ClippedSamples:N0} samples were clipped to the integer format's range; "
                    + "write cf32, or lower the signal"
                : null,
            writer.RoundedPower > 0 && writer.RoundingNoise > allowedNoise && snrDb < AmpleDb
                ? $"{target}: at {GhcLink.Decibels.FromPower(writer.RoundedPower):0.#} dBFS, quantisation "
                    + $"leaves an SNR of {snrDb:0.#} dB, {limit}; write cf32 or more bits, or raise the signal"
                : null
        );
    }

    /// <summary>About where an MCS has a BLER of 0.1 in white noise: 2 dB above Shannon's limit.</summary>
    public static double NeededSnrDb(int table, int mcs) =>
        GhcLink.Decibels.FromPower(Math.Pow(2, Coding.Mcs.Table(table)[mcs].Efficiency) - 1) + 2;

    /// <summary>Null if every sample was delivered.</summary>
    public static string? Losses(Losses losses) =>
        (losses.Samples, losses.Uncounted) switch
        {
            (0, false) => null,
            (0, true) => "samples may have been lost on a socket, which cannot tell how many",
            (long count, bool more) => $"{(more ? "at least " : "")}{count:N0} samples were lost on sockets",
        };

    public static string? Lateness(LinkStatus status) =>
        status.LateFrames > 0
            ? $"{status.LateFrames:N0} {(status.LateFrames == 1 ? "frame was" : "frames were")} late: the link could not keep up with --rate; none was dropped"
            : null;

    /// <summary>A coded link's BER is not that of the data, so its label says whose it is.</summary>
    private static string BerLabel(bool coded) => coded ? "Channel BER" : "BER";

    private static IEnumerable<(string, string)> Segment(SegmentSummary segment)
    {
        yield return ($"From {segment.FirstFrame}", Link(segment.Settings));
        yield return ("", $"{BerLabel(segment.Settings.IsCoded)} {Ber(segment.Ber)}");
        if (segment.Blocks is BlockSummary blocks)
        {
            yield return ("", DescribeBlocks.Line(blocks));
        }
    }
}
