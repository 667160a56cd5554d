namespace GhcLink.Feedback;

/// <summary>What both ends know of how blocks are scheduled, and so what a rank is chosen for.</summary>
/// <param name="Mcs">The scheduler's; null while it adapts, which needs a CQI and so sounding.</param>
/// <param name="McsTable">1 or 2.</param>
public sealed record RankGoal(int? Mcs = null, int McsTable = 1);
