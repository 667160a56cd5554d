using System.Text.Json.Nodes;
using GhcLink.Pipeline;

namespace GhcLink.Cli;

/// <summary>What <c>tx</c> says at its end.</summary>
internal static class TxSummary
{
    /// <summary>Says it in words, and gives it as JSON.</summary>
    public static JsonObject Report(ModemTransmitter transmitter, ModemFormat format, TransmitterSettings settings)
    {
        TransmitterStatus sent = transmitter.Status;
        long samples = sent.Frames * format.FrameSamples;
        double seconds = samples / format.Slot.SampleRate;
        Terminal.Say(
            $"Sent {sent.Bytes:N0} bytes in {ModemSummary.Some(sent.Frames, "frame")}, {seconds:0.000} s of signal"
                + (settings.Harq > 1 ? $", with {ModemSummary.Some(sent.Retransmissions, "retransmission")}." : ".")
        );
        if (!transmitter.IsFinished)
        {
            Terminal.Say("note: stopped before the end; any more of the input was not sent");
        }

        if (sent.UnacknowledgedBlocks > 0)
        {
            Terminal.Warn(
                $"{sent.UnacknowledgedBlocks:N0} of {ModemSummary.Some(sent.Blocks, "block")} went unacknowledged"
            );
        }

        if (sent.LateReports > 0)
        {
            Terminal.Warn(
                $"{ModemSummary.Some(sent.LateReports, "report")} came late, and counted as failed; raise --delay"
            );
        }

        var json = new JsonObject
        {
            ["frames"] = sent.Frames,
            ["frame_samples"] = format.FrameSamples,
            ["samples"] = samples,
            ["sample_rate"] = format.Slot.SampleRate,
            ["payload_bytes"] = sent.Bytes,
            ["blocks"] = sent.Blocks,
            ["ended"] = transmitter.IsFinished,
        };
        if (settings.ClosedLoop)
        {
            json["retransmissions"] = sent.Retransmissions;
            json["unacknowledged_blocks"] = sent.UnacknowledgedBlocks;
            json["late_reports"] = sent.LateReports;
        }

        return json;
    }
}
