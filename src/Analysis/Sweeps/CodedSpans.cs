using GhcLink.Feedback;

namespace GhcLink.Analysis;

/// <summary>The warm-up and batch lengths of a coded link, in frames.</summary>
internal static class CodedSpans
{
    /// <summary>What lies between the scheduler's last restart and the first frame that a replication counts.</summary>
    public const int LongestWarmUp = BlockScheduler.RestartInterval / 2;

    private const int ShortestBatch = 16,
        CyclesInBatch = 4,
        RoundsToForget = 4;

    /// <summary>
    /// The outer loop climbs 0.1 dB times the target BLER with each block, so in this many blocks over the target it
    /// can climb 10 dB. It falls faster, until it nears its steady state.
    /// </summary>
    private const double SettlingErrors = 100;

    /// <summary>Frames for HARQ and the outer loop to settle, after feedback and prediction have.</summary>
    public static long WarmUp(LinkSettings link) =>
        (long)Math.Min(LongestWarmUp, LoopFrames(link) + (Adapts(link) ? SettlingErrors / link.TargetBler : 0));

    /// <summary>Frames whose counts are nearly independent of those of the next as many.</summary>
    public static double Batch(LinkSettings link)
    {
        double fades = link.FramesAreIndependent ? 0 : CyclesInBatch / link.Doppler;
        double shortest = link.IsOfdm ? SlotSpans.Batch(link, CyclesInBatch) : Math.Max(ShortestBatch, fades);
        int pattern = HarqPattern(link);
        return Math.Ceiling(Math.Max(Math.Max(shortest, link.ReportPeriod), LoopFrames(link) / 2.0) / pattern)
            * pattern;
    }

    private static bool Adapts(LinkSettings link) => link.Mcs == LinkSettings.AutoMcs;

    private static int LoopFrames(LinkSettings link) =>
        link.Harq > 1 || Adapts(link) ? RoundsToForget * Math.Max(2, link.Harq) * link.RoundTrip : 0;

    /// <summary>
    /// Without fading every block may need just k transmissions, and all processes then deliver in step, once in k
    /// round trips. A whole number of such periods has no bias. Past k = 4 a run is long enough for it not to matter.
    /// </summary>
    private static int HarqPattern(LinkSettings link) =>
        link.Harq switch
        {
            1 => 1,
            2 => 2 * link.RoundTrip,
            3 => 6 * link.RoundTrip,
            _ => 12 * link.RoundTrip,
        };
}
