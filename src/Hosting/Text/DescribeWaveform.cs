using GhcLink.Channel;

namespace GhcLink.Hosting;

/// <summary>The wording for a link's waveform, fading and precoders.</summary>
internal static class DescribeWaveform
{
    /// <summary>Null for a single carrier. The width is that of the used subcarriers, without guard bands.</summary>
    public static string Modem(ModemFormat format) =>
        $"{format.Slot.ResourceBlocks} resource blocks at {format.Slot.SubcarrierSpacingHz / 1000} kHz, "
        + $"{format.Slot.SampleRate / 1e6:0.##} Msamples/s";

    public static string? Band(LinkSettings settings) =>
        settings.Ofdm is OfdmFormat format
            ? $"OFDM over {format.Subcarriers * format.SubcarrierSpacingHz / 1e6:0.##} MHz "
                + $"({Count(format.ResourceBlocks, "block")} at {format.SubcarrierSpacingHz / 1000} kHz)"
            : null;

    public static bool HasPrecoder(LinkSettings settings) => settings is not { Antennas: 1, CustomCodebook: null };

    public static string Precoding(LinkSettings settings)
    {
        string codebook = settings.CustomCodebook is Codebook own ? $"{own.Name} (from a file)" : settings.Codebook;
        FrameShape shape = settings.Shape;
        return !HasPrecoder(settings)
            ? "no precoder"
            : (settings.Selector == SelectorKind.Random ? "random " : "")
                + codebook
                + (
                    settings is { HasIndexBits: true, IndexBits: not Tx.Codebooks.DefaultIndexBits }
                        ? $" of {Count(settings.IndexBits, "bit")}"
                        : ""
                )
                + $" at {Quantity.Spell(settings.Power)} power"
                + (shape.Subbands > 1 ? $", {shape.Subbands} subbands of {Count(shape.PointsInSubband, "block")}" : "");
    }

    /// <summary>A frame's metrics hold one precoder, so with several the words must say which.</summary>
    public static string WhichSubband(LinkSettings settings) =>
        settings.Shape.Subbands > 1 ? "in the first subband, " : "";

    /// <summary>Null for a single carrier, whose frames have no length in time of their own.</summary>
    public static double? DopplerHz(LinkSettings settings) =>
        settings.Doppler * settings.Ofdm?.SampleRate / settings.FrameSamples;

    public static string? MimoCorrelation(AntennaCorrelation correlation) =>
        correlation == AntennaCorrelation.Low ? null
        : correlation == AntennaCorrelation.Medium ? "medium correlation"
        : correlation == AntennaCorrelation.MediumA ? "medium-A correlation"
        : correlation == AntennaCorrelation.High ? "high correlation"
        : $"correlation {correlation.Transmit:G3} sending and {correlation.Receive:G3} receiving";

    public static string? Pilots(LinkSettings settings) =>
        settings.Csi != CsiMode.Pilots ? null
        : settings.IsOfdm ? "channel estimated from pilots"
        : $"{settings.Pilots} pilots per antenna";

    private static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}
