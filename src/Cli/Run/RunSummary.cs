using System.Text.Json.Nodes;
using GhcLink.IO;
using GhcLink.Pipeline;

namespace GhcLink.Cli;

/// <summary>What a run prints at its end.</summary>
internal static class RunSummary
{
    public static string Text(LinkStatus status, RunConfig config, bool hasPayload)
    {
        List<(string, string)> rows =
        [
            ("Link", Describe.Link(config.Link)),
            (
                "Frames",
                $"{status.Frames:N0} in {status.Seconds:0.00} s, {status.Msps:0.000} Msamples/s, {status.LateFrames:N0} late"
            ),
            ("Bits", $"{status.Ber.Bits:N0}, of which {status.Ber.Errors:N0} wrong"),
            ("BER", Describe.Ber(status.Ber)),
            ("Tx power", Describe.Decibels(status.TxPowerDb)),
        ];
        if (config.Link.Csi == CsiMode.Pilots)
        {
            rows.Add(("Pilots", $"{status.PilotOverheadDb:0.00} dB of overhead, not counted in the SNR"));
        }

        if (hasPayload)
        {
            rows.Add(
                (
                    "Payload",
                    $"{status.PayloadBytes:N0} bytes, {status.DamagedFrames:N0} frames damaged, "
                        + $"frame error rate {Describe.Rate(FrameErrorRate(status) ?? 0)}"
                )
            );
        }

        return Terminal.Table(rows.Concat(Describe.Segments(status.Segments)));
    }

    public static string Json(LinkStatus status, RunConfig config, bool hasPayload, Losses? losses)
    {
        var json = new JsonObject { ["frames"] = status.Frames, ["samples"] = status.Samples };
        AddBer(json, status.Ber);
        json["tx_power_db"] = status.TxPowerDb;
        json["seconds"] = status.Seconds;
        json["msps"] = status.Msps;
        json["late_frames"] = status.LateFrames;
        json["pilot_overhead_db"] = status.PilotOverheadDb;
        if (hasPayload)
        {
            json["payload_bytes"] = status.PayloadBytes;
            json["damaged_frames"] = status.DamagedFrames;
            json["frame_error_rate"] = FrameErrorRate(status);
        }

        if (losses is not null)
        {
            json["lost_samples"] = losses.Samples;
            json["uncounted_losses"] = losses.Uncounted;
        }

        if (config.Changes.Count > 0)
        {
            json["segments"] = Segments(status.Segments);
        }

        // However the run ended, its config gives the same frames again.
        json["version"] = ProductVersion.Text;
        json["config"] = ConfigFile.ToJson(
            status.Frames == 0
                ? config
                : config with
                {
                    Run = config.Run with { Frames = status.Frames, Duration = null },
                }
        );
        return json.ToJsonString() + "\n";
    }

    public static JsonArray Segments(IEnumerable<SegmentSummary> segments) =>
        [
            .. segments.Select(segment =>
                AddBer(
                    new JsonObject { ["first_frame"] = segment.FirstFrame, ["frames"] = segment.Frames },
                    segment.Ber
                )
            ),
        ];

    public static JsonObject AddBer(JsonObject json, BerEstimate ber)
    {
        json["bits"] = ber.Bits;
        json["bit_errors"] = ber.Errors;
        json["ber"] = ber.Ber;
        json["ber_low"] = ber.Low;
        json["ber_high"] = ber.High;
        json["too_short"] = ber.TooShort;
        return json;
    }

    private static double? FrameErrorRate(LinkStatus status) =>
        status.Frames > 0 ? (double)status.DamagedFrames / status.Frames : null;
}
