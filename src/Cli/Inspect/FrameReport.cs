using System.Text.Json.Nodes;
using GhcLink.Pipeline;

namespace GhcLink.Cli;

/// <summary>One frame in words or as JSON, for <c>inspect</c> and the dashboard.</summary>
internal static class FrameReport
{
    public static IEnumerable<(string Label, string Value)> Facts(FrameSnapshot frame)
    {
        FrameMetrics m = frame.Metrics;
        yield return ("Frame", $"{m.Frame}, at {m.TimeSeconds:0.000###} s");
        yield return ("Link", Describe.Link(frame.Settings));
        if (m.Block is BlockMetrics block)
        {
            yield return ("Block", DescribeBlocks.Block(block, frame.Constellation));
        }

        yield return (
            "Errors",
            $"{m.BitErrors} of {m.Bits} bits, {m.SymbolErrors} symbols"
                + (
                    m.Block is not null ? ", before decoding"
                    : m.CrcOk is bool ok ? $"; the CRC {(ok ? "held" : "failed")}"
                    : ""
                )
        );
        yield return ("SNR", $"{m.SnrDb:0.00} dB after combining; EVM {m.EvmPercent:0.0}%");
        yield return (
            "Channel",
            string.Join(", ", frame.Channel.Select(gain => $"{Decibels.FromPower(gain.Power()):0.0}"))
                + " dB by antenna"
                + (m.EstimationErrorDb is double error ? $"; estimation error {error:0.0} dB" : "")
        );
        string origin = m.FeedbackFrame is long from ? $"chosen from frame {from}" : "before any report";
        yield return (
            "Feedback",
            m.BeamShare is double share
                ? $"report {m.Precoder}, {origin}; the beam has {100 * share:0}% of the power, and the ideal one would have given {m.SelectionLossDb:0.0} dB more"
            : m.Precoder == m.BestPrecoder ? $"entry {m.Precoder}, {origin}, was the best"
            : $"entry {m.Precoder}, {origin}; entry {m.BestPrecoder} would have given {m.SelectionLossDb:0.0} dB more"
        );
    }

    /// <summary>The fields have the names that they have in a metrics row.</summary>
    public static JsonObject Json(FrameSnapshot frame)
    {
        JsonObject json = Row(frame.Metrics);
        if (frame.Metrics.BeamShare is double share)
        {
            json[FrameField.BeamShare.Name] = share;
        }

        json["h"] = Pairs(frame.Channel);
        json["h_estimate"] = frame.Estimate is null ? null : Pairs(frame.Estimate);
        json["snr_db_by_precoder"] = new JsonArray([.. frame.SnrByPrecoder.Select(Number)]);
        return json;
    }

    /// <summary>The fields of every row and of a block, but for the latency, which a replay does not repeat.</summary>
    public static JsonObject Row(FrameMetrics metrics) =>
        new(
            from field in FrameField.For(metrics.Block is null ? RowParts.None : RowParts.Blocks)
            where field != FrameField.LatencyUs
            let value = field.Read(metrics)
            select KeyValuePair.Create(field.Name, field == FrameField.Time ? value : Value(field, value))
        );

    public static JsonNode? Value(FrameField field, double value) =>
        field.IsBoolean && !double.IsNaN(value) ? value != 0 : Number(value);

    public static JsonNode? Number(double value) =>
        !double.IsFinite(value) ? null
        : double.IsInteger(value) && Math.Abs(value) < 1e18 ? (long)value
        : (JsonNode)Math.Round(value, 4);

    private static JsonArray Pairs(Complex[] values) =>
        [.. values.Select(value => new JsonArray((float)value.Real, (float)value.Imaginary))];
}
