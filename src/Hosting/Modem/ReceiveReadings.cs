using GhcLink.Rx;
using static GhcLink.Hosting.Describe;

namespace GhcLink.Hosting;

/// <summary>What <c>rx</c> reports.</summary>
internal sealed class ReceiveReadings : SampleReadings
{
    /// <summary>Beyond the 50 ppm that are followed, with room for the estimate's scatter.</summary>
    private const double SuspectClockPpm = 75;

    private const int SymbolsShown = 2000;

    /// <summary>A weak signal misses a header or two. The synchroniser keeps its timing for far longer.</summary>
    private const int LostAfterPeriods = 3;

    /// <summary>An input that has stopped shows no missing header, so only the clock can tell.</summary>
    private const long StallMilliseconds = 2000;

    private readonly ReceiveRun run;
    private readonly ModemFormat format;
    private readonly GapLog gaps;
    private readonly Losses losses;
    private readonly LossDiagnosis diagnosis;
    private double snrSum;
    private long snrFrames;
    private double? firstSample;
    private long lastBlockAt;

    public ReceiveReadings(ReceiveRun run, ModemFormat format, GapLog gaps, Losses losses, string? name)
        : base("rx", name, format.Slot.SampleRate)
    {
        this.run = run;
        this.format = format;
        this.gaps = gaps;
        this.losses = losses;
        diagnosis = new LossDiagnosis(run, format, gaps);
        run.Receiver.Observer += (frame, _) => Tally(frame);
        run.Watcher += _ => Volatile.Write(ref lastBlockAt, Environment.TickCount64);
        Count("payload_bytes", "By", "Bytes delivered", () => Status.Bytes, metric: "payload");
        Count("lost_bytes", "By", "Bytes known to be lost", () => Status.LostBytes, metric: "lost_payload");
        Count("frames", "{frame}", "Frames whose header was read", () => Status.Frames);
        Count("missed_frames", "{frame}", "Frames between those whose header was not", () => Status.MissedFrames);
        Count("blocks", "{block}", "First transmissions of blocks with data", () => Status.Blocks);
        Count("block_errors", "{block}", "Those that failed", () => Status.BlockErrors);
        Count("locks", "{lock}", "Frames found by searching", () => Status.Locks);
        Gauge("locked", "1", "1 while it reads the frames' headers", () => Current is not null, Outlets.Live);
        Gauge("mcs", "1", "The last frame's MCS", () => Current?.Found.Header.Mcs, Outlets.Live);
        Gauge("snr_db", "dB", "The last frame's SNR after combining", () => Current?.SnrDb, Outlets.Live);
        Gauge("level_db", "dBFS", "The last frame's power", () => Current?.Found.LevelDb, Outlets.Live);
        Gauge("input_power_db", "dBFS", "The input's mean power so far", () => Level.PowerDb);
        Gauge("peak_db", "dBFS", "Its largest I or Q", () => Level.PeakDb);
        Gauge("clipped_share", "1", "The share of its I and Q values that were clipped", () => Level.ClippedShare);
        AddOffset("carrier_offset_hz", "Hz", "The carrier offset that is undone", found => found.CarrierOffsetHz);
        AddOffset("clock_offset_ppm", "{ppm}", "The clock offset that is undone", found => found.ClockOffsetPpm);
        Count("samples", Sample, "Samples read from each input", () => Status.Samples);
        AddFlow(run, losses);
        AddZeroed(this, losses);
        Field("transmissions", () => Status.Transmissions, Outlets.Summary);
        Field("ended", () => Status.HasEnded, Outlets.Summary);
        Field("bler", () => (double)Status.BlockErrors / Status.Blocks, Outlets.Summary);
        Field("goodput_mbps", () => GoodputMbps, Outlets.Summary);
        Field("snr_db", () => MeanSnrDb, Outlets.Summary);
        Field("lost_frames", () => gaps.Frames, Outlets.Summary);
        Field("unended_transmissions", () => gaps.Unended, Outlets.Summary);
        Field("cut_short", () => !Status.HasEnded, Outlets.Summary);
        Field("gaps", () => gaps.Count, Outlets.Summary);
        Field("lost", gaps.ToJson, Outlets.Summary);
        Field(
            "causes",
            () => new JsonArray([.. diagnosis.Causes.Select(cause => cause.Name).Distinct()]),
            Outlets.Summary
        );
    }

    /// <summary>Null in an open loop.</summary>
    public ReportSender? Reports { get; init; }

    private ReceiverStatus Status => run.Receiver.Status;

    private InputLevel Level => diagnosis.Level;

    private FoundFrame? Last => Status.LastFrame?.Found;

    /// <summary>The last frame, for as long as it stands for the present.</summary>
    private ReceivedFrame? Current =>
        Status is { UnheardPeriods: < LostAfterPeriods } status && !IsStalled ? status.LastFrame : null;

    private bool IsStalled =>
        Outcome == LinkState.Running && Environment.TickCount64 - Volatile.Read(ref lastBlockAt) > StallMilliseconds;

    private bool HasLostSignal => Current is null && Status is { Frames: > 0, HasEnded: false };

    private bool LastWasGivenUp =>
        Status.LastFrame is { BlockOk: false, Found.Header: { Length: > 0 } header }
        && header.Transmission == header.MaxTransmissions;

    private double? MeanSnrDb => snrFrames > 0 ? GhcLink.Decibels.FromPower(snrSum / snrFrames) : null;

    /// <summary>Over the signal from the first frame found to the end of the last.</summary>
    private double? GoodputMbps =>
        8e-6 * Status.Bytes * format.Slot.SampleRate / (Last?.Sample + format.FrameSamples - firstSample);

    public override StageLoad[] Loads() => run.Loads();

    public string ProgressLine() =>
        $"{Status.Samples / format.Slot.SampleRate:0.0} s: {Some(Status.Frames, "frame")}, "
        + $"{Some(Status.Bytes, "byte")}, {Status.LostBytes:N0} lost; "
        + (Current is { } last ? $"MCS {last.Found.Header.Mcs}, SNR {last.SnrDb:0.0} dB" : "searching");

    public override void Serve(Dashboard page)
    {
        var probe = new SignalProbe(1);
        run.Watcher += block => probe.Observe(block.Inputs[0], block.InputCount);
        Field("spectrum",
            () => probe.Spectra() is [double[] levels] ? DashboardJson.Hundredths(levels) : null, Outlets.Page);
        Field("title", () => $"Receiver, {DescribeWaveform.Modem(format)}", Outlets.Page);
        Field("waveform", () => DescribeWaveform.Modem(format), Outlets.Page);
        Field("closed_loop", () => Reports?.IsConnected ?? false, Outlets.Page, "Whether a tx takes its reports");
        Field("last_frame", () => Status.LastFrame is ReceivedFrame frame ? ToJson(frame) : null, Outlets.Page);
        Field(
            "precoding",
            () =>
                Current?.Found.Header is { Antennas: > 1 } last
                    ? $"{last.Antennas} antennas, {last.Codebook} entry {last.Precoder}"
                    : null,
            Outlets.Page,
            "That of the last frame"
        );
        Field("last_gap", () => gaps.Latest, Outlets.Page, "The latest bytes that were lost");

        // The receiver copies a frame's symbols only once the last ones have been asked for.
        JsonObject? fresh = null, shown = null;
        run.Receiver.Observer += (result, frame) => fresh ??= Symbols(frame, result.BlockOk);
        Field(
            "symbols",
            () =>
            {
                JsonObject? latest = Interlocked.Exchange(ref fresh, null) ?? shown;
                return (shown = Current is null ? null : latest)?.DeepClone();
            },
            Outlets.Page
        );

        ShowReception(page);
        ShowFlow(page, run, losses);
        page.Banner(() => Level.Clipping);
        page.Banner(() => Reports is { HasConnected: false } ? "No tx listens for reports" : null);
    }

    public override string? Summarise(Messages messages)
    {
        WarnOfFlow(run, losses, messages);
        messages.WarnOf(Level.Clipping);
        if (Status.HasRefusedHeader)
        {
            messages.Warn(
                "some headers passed their CRC but make no sense; they may be of a newer version of the format"
            );
        }

        if (Last is { ClockOffsetPpm: > SuspectClockPpm or < -SuspectClockPpm })
        {
            messages.Warn(
                "the clock offset is beyond 50 ppm; if --scs or the sample rate is not that of tx, the figures are wrong"
            );
        }

        if (Last is null)
        {
            messages.Warn(
                Status.Samples == 0
                    ? "no samples came"
                    : $"no frame was found in {Some(Status.Samples, "sample")}; it looked for "
                        + $"{DescribeWaveform.Modem(format)}, which must be what tx sent, with I and Q not swapped "
                        + $"and the carrier within {format.Slot.SubcarrierSpacingHz / 300} kHz"
            );
        }

        Cause[] causes = diagnosis.Causes;
        (string Label, string? Value)[] heard =
        [
            ("Level", Level.PowerDb is double power ? $"{power:0.0} dBFS, with peaks of {Level.PeakDb:0.0}" : null),
            ("Rejected", diagnosis.Interference),
            .. causes.Select(cause => ("Cause", (string?)cause.Text)),
        ];
        (string, string)[] rows =
        [
            .. Last is FoundFrame last ? Rows(Status, last) : [],
            .. heard.Where(row => row.Value is not null)!,
        ];
        if (rows.Length > 0)
        {
            messages.Say(Messages.Table(rows).TrimEnd());
        }

        return null;
    }

    private static JsonObject Symbols(Frame frame, bool decoded)
    {
        int step = (frame.SymbolCount + SymbolsShown - 1) / SymbolsShown;
        IEnumerable<Complex> points = frame.Equalized.ToArray().Where((_, n) => n % step == 0);
        return ChartJson.Symbols(frame.Index, frame.Constellation, decoded ? points : [], decoded ? [] : points);
    }

    private static JsonObject ToJson(in ReceivedFrame frame)
    {
        static double? Finite(double value) => double.IsFinite(value) ? value : null;
        return new()
        {
            ["frame"] = frame.Found.Header.Frame,
            ["antennas"] = frame.Found.Header.Antennas,
            ["codebook"] = frame.Found.Header.Codebook,
            ["precoder"] = frame.Found.Header.Precoder,
            ["mcs"] = frame.Found.Header.Mcs,
            ["payload_bytes"] = frame.Found.Header.Length,
            ["snr_db"] = Finite(frame.SnrDb),
            ["evm_percent"] = Finite(frame.EvmPercent),
            ["level_db"] = Finite(frame.Found.LevelDb),
            ["carrier_offset_hz"] = frame.Found.CarrierOffsetHz,
            ["clock_offset_ppm"] = frame.Found.ClockOffsetPpm,
        };
    }

    /// <summary>The summary keeps the last offset found, and a gauge has one only while it is in use.</summary>
    private void AddOffset(string name, string unit, string help, Func<FoundFrame, double> read)
    {
        Field(name, () => Last is { } last ? read(last) : null, Outlets.Summary);
        Gauge(name, unit, help, () => Current is { } frame ? read(frame.Found) : null, Outlets.Live);
    }

    private void ShowReception(Dashboard page)
    {
        ReceiverStatus point = default;
        RecentTrouble losing = new();
        PayloadRate received = new(format), lost = new(format);
        page.Measure += () => losing.Sample((point = Status).LostBytes);

        // Without headers, nobody can say how much is being lost.
        double? LostMbps() =>
            lost.Next(point.FramePeriods, point.LostBytes, point.GapFrames) is var mbps && mbps is 0 && HasLostSignal
                ? null
                : mbps;
        page.Series.AddRange(
            ("snr_db", () => Current?.SnrDb),
            ("received_mbps", () => received.Next(point.FramePeriods, point.Bytes)),
            ("lost_mbps", LostMbps)
        );
        Field(
            "reception",
            () =>
                HasLostSignal ? "signal_lost"
                : Current is null ? "searching"
                : losing.IsRecent || LastWasGivenUp ? "losing_data"
                : "receiving",
            Outlets.Page
        );
        page.Banner(() => HasLostSignal ? "the signal is lost; what is missed is counted once it is back" : null);
        page.Banner(() => $"{Some(Status.LostBytes, "byte")} of the payload lost so far", () => Status.LostBytes);
    }

    private void Tally(in ReceivedFrame frame)
    {
        firstSample ??= frame.Found.Sample;
        if (double.IsFinite(frame.SnrDb))
        {
            snrSum += GhcLink.Decibels.ToPower(frame.SnrDb);
            snrFrames++;
        }
    }

    private (string, string)[] Rows(in ReceiverStatus status, in FoundFrame last)
    {
        string several = status.Transmissions > 1 ? $", of {status.Transmissions} transmissions one after another" : "";
        string lost =
            status.LostBytes == 0 ? "nothing"
            : gaps.LacksEnd ? Some(status.LostBytes, "byte")
            : $"{Some(status.LostBytes, "byte")} in {Some(gaps.Frames, "frame")}";
        string offsets =
            $"carrier {last.CarrierOffsetHz:+#,0;-#,0;0} Hz, clock {last.ClockOffsetPpm:+0.0;-0.0;0.0} ppm";
        return
        [
            ("Received", $"{Some(status.Bytes, "byte")} at {GoodputMbps:0.000} Mbit/s{several}"),
            (
                "Lost",
                gaps.LacksEnd ? $"{lost} among what was heard; the end is missing, and an unknown amount with it" : lost
            ),
            (
                "Frames",
                $"{status.Frames:N0} found and {status.MissedFrames:N0} missed, with {Some(status.Locks, "lock")}"
            ),
            ("Blocks", $"{status.Blocks:N0}, of which {status.BlockErrors:N0} failed their first transmission"),
            ("Signal", $"SNR {MeanSnrDb:0.0} dB, {offsets}"),
        ];
    }
}
