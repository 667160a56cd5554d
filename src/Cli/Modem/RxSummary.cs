using System.Text.Json.Nodes;
using GhcLink.Pipeline;
using GhcLink.Rx;
using static GhcLink.Cli.ModemSummary;

namespace GhcLink.Cli;

/// <summary>What <c>rx</c> says while it runs, and at its end.</summary>
internal sealed class RxSummary(ModemFormat format)
{
    /// <summary>A bad link loses hundreds of frames a second, and may run for days.</summary>
    private const int GapsSaid = 20,
        GapsKept = 1_000_000;

    /// <summary>Beyond the 50 ppm that are followed, with room for the estimate's scatter.</summary>
    private const double SuspectClockPpm = 75;

    private readonly List<PayloadGap> gaps = [];
    private (long Gaps, long Frames, long Ends) lost;
    private (double Sum, long Frames) snr;
    private (double First, double Last)? heard;

    public ModemFormat Format => format;

    /// <summary>The latest gap in words, for any thread to read.</summary>
    public string? LastGap { get; private set; }

    public void Add(PayloadGap gap)
    {
        lost = (
            lost.Gaps + 1,
            lost.Frames + (gap.LastFrame - gap.FirstFrame + 1 ?? 0),
            lost.Ends + (gap.Bytes is null ? 1 : 0)
        );
        LastGap = gap is { LastFrame: long last, Bytes: long bytes }
            ? $"lost {(last == gap.FirstFrame ? $"frame {last}" : $"frames {gap.FirstFrame} to {last}")}: "
                + $"{Some(bytes, "byte")} from byte {gap.FirstByte}"
            : $"the transmission's end was not received: anything from frame {gap.FirstFrame}, byte {gap.FirstByte}, is lost";
        if (lost.Gaps <= GapsSaid || gap.Bytes is null)
        {
            Terminal.Warn(LastGap + (lost.Gaps == GapsSaid ? "; any further gaps are listed only by --json" : ""));
        }

        if (gaps.Count < GapsKept)
        {
            gaps.Add(gap);
        }
    }

    public void Add(in ReceivedFrame frame)
    {
        snr = double.IsFinite(frame.SnrDb) ? (snr.Sum + Decibels.ToPower(frame.SnrDb), snr.Frames + 1) : snr;
        heard = (heard?.First ?? frame.Found.Sample, frame.Found.Sample + format.FrameSamples);
    }

    public string Line(ReceiverStatus status) =>
        $"{status.Samples / format.Slot.SampleRate:0.0} s: {Some(status.Frames, "frame")}, {Some(status.Bytes, "byte")}, "
        + $"{status.LostBytes:N0} lost; "
        + (
            status is { IsLocked: true, LastFrame: { } last }
                ? $"MCS {last.Found.Header.Mcs}, SNR {last.SnrDb:0.0} dB"
                : "searching"
        );

    /// <summary>Says it in words, and gives it as JSON.</summary>
    public JsonObject Report(in ReceiverStatus status)
    {
        FoundFrame? last = status.LastFrame?.Found;
        double? snrDb = snr.Frames > 0 ? Decibels.FromPower(snr.Sum / snr.Frames) : null,
            goodput = 8e-6 * status.Bytes * format.Slot.SampleRate / (heard?.Last - heard?.First),
            bler = status.Blocks > 0 ? (double)status.BlockErrors / status.Blocks : null;
        if (status.HasRefusedHeader)
        {
            Terminal.Warn(
                "some headers passed their CRC but make no sense; they may be of a newer version of the format"
            );
        }

        if (last is { ClockOffsetPpm: > SuspectClockPpm or < -SuspectClockPpm })
        {
            Terminal.Warn(
                "the clock offset is beyond 50 ppm; if --scs or the sample rate is not that of tx, the figures are wrong"
            );
        }

        if (last is FoundFrame found)
        {
            Terminal.Say(Table(status, found, snrDb, goodput).TrimEnd());
        }
        else if (status.Samples == 0)
        {
            Terminal.Warn("no samples came");
        }
        else
        {
            Terminal.Warn(
                $"no frame was found in {Some(status.Samples, "sample")}; it looked for {ModemFlags.Describe(format)}, "
                    + "which must be what tx sent, with I and Q not swapped and the carrier within "
                    + $"{format.Slot.SubcarrierSpacingHz / 300} kHz"
            );
        }

        return new JsonObject
        {
            ["samples"] = status.Samples,
            ["sample_rate"] = format.Slot.SampleRate,
            ["frames"] = status.Frames,
            ["missed_frames"] = status.MissedFrames,
            ["locks"] = status.Locks,
            ["transmissions"] = status.Transmissions,
            ["ended"] = status.HasEnded,
            ["blocks"] = status.Blocks,
            ["block_errors"] = status.BlockErrors,
            ["bler"] = bler,
            ["payload_bytes"] = status.Bytes,
            ["goodput_mbps"] = goodput,
            ["snr_db"] = snrDb is double value && double.IsFinite(value) ? value : null,
            ["carrier_offset_hz"] = last?.CarrierOffsetHz,
            ["clock_offset_ppm"] = last?.ClockOffsetPpm,
            ["lost_bytes"] = status.LostBytes,
            ["lost_frames"] = lost.Frames,
            ["gaps"] = lost.Gaps,
            ["lost"] = new JsonArray([.. gaps.Select(Json)]),
        };
    }

    private static JsonObject Json(PayloadGap gap) =>
        new()
        {
            ["transmission"] = gap.Transmission,
            ["first_frame"] = gap.FirstFrame,
            ["last_frame"] = gap.LastFrame,
            ["first_byte"] = gap.FirstByte,
            ["bytes"] = gap.Bytes,
        };

    private string Losses(in ReceiverStatus status)
    {
        string known =
            status.LostBytes == 0 ? "nothing" : $"{Some(status.LostBytes, "byte")} in {Some(lost.Frames, "frame")}";
        return lost.Ends == 0
            ? known
            : $"{known} among what was heard; the end is missing, and an unknown amount with it";
    }

    private string Table(in ReceiverStatus status, in FoundFrame last, double? snrDb, double? goodput) =>
        Messages.Table([
            (
                "Received",
                $"{Some(status.Bytes, "byte")} at {goodput:0.000} Mbit/s"
                    + (status.Transmissions > 1 ? $", of {status.Transmissions} transmissions one after another" : "")
            ),
            ("Lost", Losses(status)),
            (
                "Frames",
                $"{status.Frames:N0} found and {status.MissedFrames:N0} missed, with {Some(status.Locks, "lock")}"
            ),
            ("Blocks", $"{status.Blocks:N0}, of which {status.BlockErrors:N0} failed their first transmission"),
            (
                "Signal",
                $"SNR {snrDb:0.0} dB, carrier {last.CarrierOffsetHz:+#,0;-#,0;0} Hz, clock {last.ClockOffsetPpm:+0.0;-0.0;0.0} ppm"
            ),
        ]);
}
