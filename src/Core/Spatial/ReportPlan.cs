namespace GhcLink;

/// <summary>What both ends know of a frame's report. The default asks for one in every frame.</summary>
/// <param name="Period">Frames from one report to the next.</param>
/// <param name="Age">Frames since the latest that had a report; 0 if this one has.</param>
/// <param name="Restart">The frame at which the loop last forgot everything; 0 if it never has.</param>
/// <param name="DrawsPrecoders">Whether the precoders are random, and so not reported.</param>
/// <param name="HighestOrder">The QAM order that a coded link may reach; 0 if it is uncoded.</param>
/// <param name="Mcs">The fixed MCS that a rank is chosen for; null if it adapts.</param>
/// <param name="McsTable">Its table.</param>
internal readonly record struct ReportPlan(
    int Period,
    int Age,
    long Restart,
    bool DrawsPrecoders,
    int HighestOrder,
    int? Mcs,
    int McsTable
)
{
    /// <summary>Numbers the reports in turn, with a gap at a restart, which makes a predictor start afresh.</summary>
    public long NumberOf(long frame) => (frame + Restart) / Math.Max(1, Period);
}
