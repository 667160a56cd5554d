namespace GhcLink.Hosting;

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
        yield return (
            "SNR",
            $"{m.SnrDb:0.00} dB {(m.Layers > 1 ? $"on each of {m.Layers} layers, as a mean" : "after combining")}; "
                + $"EVM {m.EvmPercent:0.0}%"
        );
        yield return (
            "Channel",
            Gains(frame) + (m.EstimationErrorDb is double error ? $"; estimation error {error:0.0} dB" : "")
        );
        if (frame.HasPrecoder)
        {
            yield return ("Feedback", Feedback(frame));
        }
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
        if (frame.Shape.Ofdm is not null)
        {
            json["subband_precoders"] = new JsonArray([.. frame.SubbandIndices.Select(entry => (JsonNode)entry)]);
        }

        return json;
    }

    /// <summary>The fields of every row and of a block, but for the latency, which a replay does not repeat.</summary>
    public static JsonObject Row(FrameMetrics metrics) =>
        new(
            from field in FrameField.For(
                (metrics.Block is null ? 0 : RowParts.Blocks) | (metrics.Layers is null ? 0 : RowParts.Layers)
            )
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

    private static string Gains(FrameSnapshot frame)
    {
        static double MeanDb(IEnumerable<Complex> gains) => Decibels.FromPower(gains.Average(gain => gain.Power()));
        if (frame.Shape.Points > 1)
        {
            double[] blocks = [.. frame.Channel.Chunk(frame.Channel.Length / frame.Shape.Points).Select(MeanDb)];
            return $"{MeanDb(frame.Channel):0.0} dB over all antennas, from {blocks.Min():0.0} dB in resource block "
                + $"{blocks.IndexOf(blocks.Min())} to {blocks.Max():0.0} dB in {blocks.IndexOf(blocks.Max())}";
        }

        IEnumerable<string> receivers = frame
            .Channel.Chunk(frame.Settings.Antennas)
            .Select(gains => string.Join(", ", gains.Select(gain => $"{Decibels.FromPower(gain.Power()):0.0}")));
        return string.Join(" | ", receivers)
            + (frame.Shape.ReceiveAntennas > 1 ? " dB, for each receive antenna in turn" : " dB by antenna");
    }

    private static string Feedback(FrameSnapshot frame)
    {
        FrameMetrics m = frame.Metrics;
        string origin =
                m.FeedbackFrame is long from ? $"chosen from frame {from}"
                : frame.Settings.Selector == SelectorKind.Random ? "drawn at random"
                : "before any report",
            more = $"would have given {m.SelectionLossDb:0.0} dB more",
            bySubband = $"{string.Join(", ", frame.SubbandIndices)} by subband, {origin}";
        return (m.BeamShare, frame.Shape.Subbands) switch
        {
            (double share, 1) =>
                $"report {m.Precoder}, {origin}; the beam has {100 * share:0}% of the power, and the ideal one {more}",
            (double share, _) =>
                $"reports {bySubband}; the beams have {100 * share:0}% of the power, and ideal ones {more}",
            (null, > 1) => $"entries {bySubband}; the best ones {more}",
            _ when m.Precoder == m.BestPrecoder => $"entry {m.Precoder}, {origin}, was the best",
            _ => $"entry {m.Precoder}, {origin}; entry {m.BestPrecoder} {more}",
        };
    }

    private static JsonArray Pairs(Complex[] values) =>
        [.. values.Select(value => new JsonArray((float)value.Real, (float)value.Imaginary))];
}
