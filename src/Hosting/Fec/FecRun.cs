using GhcLink.Coding;

namespace GhcLink.Hosting;

/// <summary>What <c>fec encode</c> or <c>fec decode</c> does to a stream of blocks.</summary>
internal abstract class FecRun
{
    public abstract void Run(Stream output);

    /// <summary>Says how it went, and gives that as JSON too.</summary>
    public abstract JsonObject Report(Messages messages);

    protected static JsonObject Summarise(
        in TransportFormat format,
        long blocks,
        string outcome,
        JsonObject fields,
        Messages messages
    )
    {
        messages.Say(
            $"{Describe.Some(blocks, "block")} of {format.BlockBits:N0} bits {outcome}. Base graph {format.BaseGraph}, "
                + $"lifting size {format.LiftingSize}, {Describe.Some(format.CodeBlocks, "code block")} in each."
        );
        fields.Insert(0, "blocks", blocks);
        fields["block_bits"] = format.BlockBits;
        fields["coded_bits"] = format.CodedBits;
        fields["base_graph"] = format.BaseGraph;
        fields["lifting_size"] = format.LiftingSize;
        fields["code_blocks"] = format.CodeBlocks;
        fields["cpu_seconds"] = Environment.CpuUsage.TotalTime.TotalSeconds;
        fields["version"] = ProductVersion.Text;
        return fields;
    }
}
