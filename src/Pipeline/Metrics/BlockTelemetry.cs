using System.Diagnostics.Metrics;

namespace GhcLink.Pipeline;

/// <summary>The instruments that a coded link adds to its <see cref="LinkTelemetry"/>.</summary>
internal sealed class BlockTelemetry(KeyValuePair<string, object?>[] tags)
{
    private static readonly Counter<long> Blocks = Counter("ghclink.blocks", "{block}", "First transmissions"),
        BlockErrors = Counter("ghclink.block_errors", "{block}", "First transmissions that failed"),
        GivenUp = Counter("ghclink.given_up_blocks", "{block}", "Blocks that failed their last transmission"),
        DeliveredBits = Counter("ghclink.delivered_bits", "bit", "Bits of the blocks that got through");

    private static readonly Histogram<double> Mcs = LinkTelemetry.Histogram(
        "ghclink.mcs",
        "{index}",
        "MCS of first transmissions",
        [.. Enumerable.Range(0, Coding.Mcs.Table(1).Count).Select(row => (double)row)]
    );

    private static readonly Histogram<double> Iterations = LinkTelemetry.Histogram(
        "ghclink.iterations",
        "{iteration}",
        "Iterations of the decoder",
        [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 50, 100, 200]
    );

    private BlockCounts pending;

    public void Add(in BlockMetrics block, bool timed)
    {
        pending += BlockCounts.Of(block);
        if (!timed)
        {
            return;
        }

        Iterations.Record(block.Iterations, tags);
        if (block.Transmission == 1)
        {
            Mcs.Record(block.Mcs, tags);
        }
    }

    public void Publish()
    {
        Blocks.Add(pending.Firsts, tags);
        BlockErrors.Add(pending.FirstsFailed, tags);
        GivenUp.Add(pending.GivenUp, tags);
        DeliveredBits.Add(pending.DeliveredBits, tags);
        pending = default;
    }

    private static Counter<long> Counter(string name, string unit, string description) =>
        LinkTelemetry.Meter.CreateCounter<long>(name, unit, description);
}
