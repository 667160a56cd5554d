using System.Text.Json.Nodes;
using GhcLink.Coding;
using GhcLink.Pipeline;

namespace GhcLink.Cli;

/// <summary>What <c>fec encode</c> and <c>fec decode</c> say at their end.</summary>
internal static class FecSummary
{
    public static void Report(in TransportFormat format, long blocks, string outcome, JsonObject fields, bool asJson)
    {
        Terminal.Say(
            $"{blocks:N0} {(blocks == 1 ? "block" : "blocks")} of {format.BlockBits:N0} bits {outcome}. "
                + $"Base graph {format.BaseGraph}, lifting size {format.LiftingSize}, "
                + $"{format.CodeBlocks:N0} code {(format.CodeBlocks == 1 ? "block" : "blocks")} in each."
        );
        if (asJson)
        {
            fields.Insert(0, "blocks", blocks);
            fields["block_bits"] = format.BlockBits;
            fields["coded_bits"] = format.CodedBits;
            fields["base_graph"] = format.BaseGraph;
            fields["lifting_size"] = format.LiftingSize;
            fields["code_blocks"] = format.CodeBlocks;
            fields["cpu_seconds"] = Environment.CpuUsage.TotalTime.TotalSeconds;
            fields["version"] = ProductVersion.Text;
            Terminal.Print(fields.ToJsonString() + "\n");
        }
    }
}
