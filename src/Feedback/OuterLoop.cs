namespace GhcLink.Feedback;

/// <summary>
/// Outer-loop link adaptation: turns a CQI into an MCS, with an SNR offset that follows the ACKs of first
/// transmissions. Its steps up and down are in the ratio of the target BLER, so it settles at that BLER.
/// </summary>
internal struct OuterLoop
{
    private const double StepDb = 0.1,
        LowestDb = -20,
        HighestDb = 3;

    private double offsetDb;

    public readonly int Choose(int table, int cqi) =>
        McsThresholds.Of(table).McsFor(McsThresholds.Of(table).DbOf(cqi) + offsetDb);

    /// <summary>At either end of the table there was no other choice, so the loop does not wind up there.</summary>
    public void Update(in BlockPlan block, bool ack, double targetBler)
    {
        bool hadChoice = ack ? block.Mcs < McsThresholds.Of(block.McsTable).McsDb.Count - 1 : block.Mcs > 0;
        if (hadChoice)
        {
            offsetDb = Math.Clamp(offsetDb + StepDb * (ack ? targetBler : targetBler - 1), LowestDb, HighestDb);
        }
    }
}
