namespace GhcLink.Analysis;

/// <summary>
/// How a sweep measures a channel whose rays never average out. It draws new ones for each drop, lets the feedback
/// settle on them, and then counts one batch. The batches are thus independent.
/// </summary>
internal static class Drops
{
    private const int FewestDrops = 32,
        ShortestBatch = 16,
        CountedPerSettlingFrame = 4;

    /// <summary>
    /// The outer loop needs about this many blocks to recover from the stale reports of a drop's start.
    /// </summary>
    private const int ShortestAdaptingBatch = 256;

    /// <summary>The link with its drops, if its channel needs them.</summary>
    public static LinkSettings Planned(LinkSettings link, SweepOptions options)
    {
        if (link.ChannelModel is not { IsErgodic: false } || link.ChannelIsRecorded)
        {
            return link;
        }

        long budget = options.MaxBits / ((long)link.MostQamSymbols * int.Log2(link.FixedQam ?? 256)),
            settling = new LoopMemory().With(link).Frames + (link.Harq - 1) * link.RoundTrip,
            wanted = Math.Max(
                link.Mcs == LinkSettings.AutoMcs ? ShortestAdaptingBatch : ShortestBatch,
                CountedPerSettlingFrame * settling
            );
        return link with { Drop = new DropPlan(settling, Math.Clamp(budget / FewestDrops, 1, wanted)) };
    }
}
