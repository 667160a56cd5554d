using System.Text.Json.Nodes;
using GhcLink.IO;
using GhcLink.Pipeline;
using static GhcLink.Hosting.LinkJson;

namespace GhcLink.Cli;

/// <summary>What a run prints at its end.</summary>
internal static class RunSummary
{
    public static string Text(LinkStatus status, RunConfig config, RunPayload? payload)
    {
        List<(string, string)> rows =
        [
            ("Link", Describe.Link(config.Link)),
            (
                "Frames",
                $"{status.Frames:N0} in {status.Seconds:0.00} s, {status.Msps:0.000} Msamples/s, {status.LateFrames:N0} late"
            ),
            ("Bits", $"{status.Ber.Bits:N0}, of which {status.Ber.Errors:N0} wrong"),
            Describe.BerRow(status.Ber, config.Link.IsCoded),
            .. DescribeBlocks.Rows(status.Blocks),
            ("Tx power", Describe.Decibels(status.TxPowerDb)),
            ("Feedback", FeedbackLoad.Of(config, status.Frames).ToString()),
        ];
        if (config.Link.Csi == CsiMode.Pilots || config.Link.IsOfdm)
        {
            rows.Add(("Pilots", $"{status.PilotOverheadDb:0.00} dB of overhead, not counted in the SNR"));
        }

        if (payload is not null)
        {
            string unit = config.Link.IsCoded ? "block" : "frame";
            rows.Add(
                (
                    "Payload",
                    $"{status.PayloadBytes:N0} bytes, {status.DamagedFrames:N0} {unit}s damaged, "
                        + (config.Link.IsCoded ? "a share of " : "frame error rate ")
                        + Describe.Rate(FrameErrorRate(status, config, payload) ?? 0)
                )
            );
        }

        return Messages.Table(rows.Concat(Describe.Segments(status.Segments)));
    }

    public static string Json(LinkStatus status, RunConfig config, RunPayload? payload, Losses? losses)
    {
        var json = new JsonObject { ["frames"] = status.Frames, ["samples"] = status.Samples };
        AddBlocks(AddBer(json, status.Ber), status.Blocks);
        json["tx_power_db"] = status.TxPowerDb;
        json["seconds"] = status.Seconds;
        json["msps"] = status.Msps;
        json["late_frames"] = status.LateFrames;
        json["pilot_overhead_db"] = status.PilotOverheadDb;
        var feedback = FeedbackLoad.Of(config, status.Frames);
        json["feedback_bits"] = feedback.BitsPerFrame;
        json["feedback_kbps"] = feedback.Kbps;
        if (payload is not null)
        {
            json["payload_bytes"] = status.PayloadBytes;
            json["damaged_frames"] = status.DamagedFrames;
            json["frame_error_rate"] = FrameErrorRate(status, config, payload);
        }

        if (losses is not null)
        {
            json["lost_samples"] = losses.Samples;
            json["uncounted_losses"] = losses.Uncounted;
        }

        if (config.Changes.Count > 0)
        {
            json["segments"] = LinkJson.Segments(status.Segments);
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

    /// <summary>A coded payload's block may take several frames, so there it is the share of the blocks.</summary>
    private static double? FrameErrorRate(LinkStatus status, RunConfig config, RunPayload payload) =>
        (config.Link.IsCoded ? payload.Deliveries : status.Frames) is > 0 and long pieces
            ? (double)status.DamagedFrames / pieces
            : null;
}
