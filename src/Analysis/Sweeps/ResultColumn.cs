namespace GhcLink.Analysis;

/// <summary>A column of the results file that holds something measured.</summary>
/// <param name="Name">Its header.</param>
/// <param name="Format">A number format; null for text.</param>
/// <param name="Value">The cell; null leaves it empty.</param>
/// <param name="SinceVersion">The first version of the file that has it.</param>
internal sealed record ResultColumn(string Name, string? Format, Func<SweepResult, object?> Value, int SinceVersion = 1)
{
    private const string Measured = "G7",
        Whole = SweepColumn.Whole;

    /// <summary>In the order of the file.</summary>
    public static readonly ResultColumn[] All =
    [
        new("bits", Whole, result => result.Ber.Bits),
        new("bit_errors", Whole, result => result.Ber.Errors),
        new("ber", Measured, result => result.Ber.Ber),
        new("ber_low", Measured, result => result.Ber.Low),
        new("ber_high", Measured, result => result.Ber.High),
        new("ber_theory", Measured, result => result.Theory),
        Coded("blocks", Whole, blocks => blocks.Blocks),
        Coded("block_errors", Whole, blocks => blocks.BlockErrors),
        Coded("bler", Measured, blocks => blocks.Bler),
        Coded("bler_low", Measured, blocks => blocks.BlerLow),
        Coded("bler_high", Measured, blocks => blocks.BlerHigh),
        Coded("residual_bler", Measured, blocks => blocks.ResidualBler),
        Coded("spectral_efficiency", Measured, blocks => blocks.SpectralEfficiency),
        Coded("goodput_mbps", Measured, blocks => blocks.GoodputMbps),
        Coded("throughput_share", Measured, blocks => blocks.ThroughputShare),
        Coded("mean_mcs", Measured, blocks => blocks.MeanMcs),
        new("mean_layers", Measured, result => result.MeanLayers, SpatialSettings.SweepVersion),
        new("feedback_bits", Measured, result => result.FeedbackBits, WaveformSettings.SweepVersion),
        new("pilot_overhead_db", Measured, result => PilotOverheadDb(result.Settings, result.DataShare)),
        new("stopped_by", null, result => result.StoppedBy),
    ];

    private static ResultColumn Coded(string name, string format, Func<BlockSummary, object?> value) =>
        new(name, format, result => result.Blocks is null ? null : value(result.Blocks), CodingSettings.SweepVersion);

    private static double PilotOverheadDb(LinkSettings settings, double dataShare) =>
        settings.WaveformRecipe.HasPilots(settings)
            ? settings.WaveformRecipe.PilotOverheadDb(settings, settings.CreateCodebook().MeanPower, dataShare)
            : 0;
}
