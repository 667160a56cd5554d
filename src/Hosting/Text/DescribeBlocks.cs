using GhcLink.Coding;

namespace GhcLink.Hosting;

/// <summary>The wording for a coded link that the views and summaries share.</summary>
internal static class DescribeBlocks
{
    public static string Coding(LinkSettings settings)
    {
        string table = settings.McsTable == 1 ? "" : $" of table {settings.McsTable}";
        return (
                settings.FixedMcs is Mcs mcs
                    ? $"MCS {mcs.Index}{table} ({Constellation.Qam(1 << mcs.BitsPerSymbol)}, rate {mcs.CodeRate:0.00})"
                    : $"auto MCS{table} for a BLER of {settings.TargetBler:G3}"
            ) + (settings.Harq > 1 ? $", HARQ up to {settings.Harq} transmissions" : ", no HARQ");
    }

    /// <summary>A summary's table rows; none without blocks.</summary>
    public static (string, string)[] Rows(BlockSummary? blocks) =>
        blocks is null
            ? []
            :
            [
                ("Blocks", $"{blocks.Blocks:N0}, of which {blocks.BlockErrors:N0} failed their first transmission"),
                ("BLER", Bler(blocks)),
                ("Given up", $"{blocks.GivenUp:N0}, a residual BLER of {Share(blocks.ResidualBler)}"),
                ("MCS", $"{blocks.MeanMcs:0.#} on average, decoded in {blocks.MeanIterations:0.0} iterations"),
                ("Goodput", Goodput(blocks)),
            ];

    public static string Line(BlockSummary blocks) =>
        $"BLER {Bler(blocks)}, mean MCS {blocks.MeanMcs:0.#}, goodput {Mbps(blocks)}";

    public static string Bler(BlockSummary blocks) =>
        blocks switch
        {
            { Blocks: 0 } => "no new blocks",
            { BlockErrors: 0 } => $"no errors; below {Share(blocks.BlerHigh)} (95%)",
            _ => $"{Share(blocks.Bler)} (95%: {Share(blocks.BlerLow)} to {Share(blocks.BlerHigh)})",
        } + (blocks is { TooShort: true, Blocks: > 0 } ? ", too short to judge" : "");

    public static string Goodput(BlockSummary blocks) =>
        $"{Mbps(blocks)}, {blocks.SpectralEfficiency:0.000} bits per symbol"
        + (blocks.ThroughputShare is double share ? $", {100 * share:0.0}% of the most at this MCS" : "");

    public static string Block(BlockMetrics block, Constellation constellation) =>
        $"{block.Bits} bits at MCS {block.Mcs} ({constellation}), transmission {block.Transmission}: "
        + $"{(block.Ok ? "decoded" : "failed")} after {block.Iterations} "
        + (block.Iterations == 1 ? "iteration" : "iterations")
        + block switch
        {
            { GivenUp: true } => ", and given up",
            { Ok: false } => ", and not yet given up",
            { DeliveredBits: 0 } => "; it had been delivered before, but its ACK was damaged",
            _ => "",
        };

    private static string Mbps(BlockSummary blocks) =>
        double.IsFinite(blocks.GoodputMbps) ? $"{blocks.GoodputMbps:0.000} Mbit/s" : "an unknown rate";

    private static string Share(double share) => share < 0.001 ? Describe.Rate(share) : $"{share:G3}";
}
