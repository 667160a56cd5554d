namespace GhcLink.Hosting;

/// <summary>The error rates of a link as JSON.</summary>
internal static class LinkJson
{
    public static JsonArray Segments(IEnumerable<SegmentSummary> segments) =>
        [
            .. segments.Select(segment =>
                AddBlocks(
                    AddBer(
                        new JsonObject { ["first_frame"] = segment.FirstFrame, ["frames"] = segment.Frames },
                        segment.Ber
                    ),
                    segment.Blocks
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

    /// <summary>Adds nothing without layers.</summary>
    public static void AddLayers(JsonObject json, double? mean)
    {
        if (mean is not null)
        {
            json["mean_layers"] = mean;
        }
    }

    /// <summary>Adds nothing without blocks.</summary>
    public static JsonObject AddBlocks(JsonObject json, BlockSummary? blocks)
    {
        if (blocks is null)
        {
            return json;
        }

        json["blocks"] = blocks.Blocks;
        json["block_errors"] = blocks.BlockErrors;
        json["bler"] = blocks.Bler;
        json["bler_low"] = blocks.BlerLow;
        json["bler_high"] = blocks.BlerHigh;
        json["bler_too_short"] = blocks.TooShort;
        json["given_up_blocks"] = blocks.GivenUp;
        json["residual_bler"] = blocks.ResidualBler;
        json["spectral_efficiency"] = blocks.SpectralEfficiency;
        json["goodput_mbps"] = double.IsFinite(blocks.GoodputMbps) ? blocks.GoodputMbps : null;
        if (blocks.ThroughputShare is double share)
        {
            json["throughput_share"] = share;
        }

        json["mean_mcs"] = blocks.MeanMcs;
        json["mean_iterations"] = blocks.MeanIterations;
        return json;
    }
}
