namespace GhcLink.Feedback;

/// <summary>
/// Outer-loop link adaptation: turns a CQI into an MCS, with an SNR offset that follows the ACKs of first
/// transmissions. Its steps up and down are in the ratio of the target BLER, so it settles at that BLER.
/// </summary>
/// <remarks>
/// When the signal collapses, every block that is under way fails, and the small steps up would need thousands of
/// frames to undo that. <see cref="UndoWindUp"/> keeps those failures out of the offset.
/// </remarks>
internal struct OuterLoop
{
    private const double StepDb = 0.1,
        LowestDb = -20;

    /// <summary>So many failures in a row, down to the lowest MCS, are an outage.</summary>
    private const int OutageFailures = 64;

    /// <summary>Fading seldom leaves the CQI so far below that which chose the MCS, for so many frames.</summary>
    private const double CollapseDb = 8,
        CollapseFrames = 32;

    /// <summary>With the failures of so many whole delays deferred, the offset would stop rising.</summary>
    private const double DeferredDelays = 3;

    private double deferredDb;
    private double meanFallDb;
    private int failuresInRow;
    private (double OffsetDb, double DeferredDb) atLastAck;

    /// <summary>Whether the CQIs have a margin of their own, which the offset may have to take back.</summary>
    public bool CqiHasMargin { get; set; }

    public double OffsetDb { get; private set; }

    public readonly int Choose(int table, int cqi) =>
        McsThresholds.Of(table).McsFor(McsThresholds.Of(table).DbOf(cqi) + OffsetDb);

    /// <summary>At either end of the table there was no other choice, so the loop does not wind up there.</summary>
    public void Update(in BlockPlan block, bool ack, double targetBler)
    {
        bool hadChoice = ack ? block.Mcs < McsThresholds.Of(block.McsTable).McsDb.Count - 1 : block.Mcs > 0;
        if (hadChoice)
        {
            Move(StepDb * (ack ? targetBler : targetBler - 1));
        }
    }

    /// <summary>
    /// Follows <see cref="Update"/>. The failures of an outage are forgotten, since no MCS would have passed. Those of
    /// a lesser collapse are deferred: they lower the offset little by little, so the target holds in the long run.
    /// </summary>
    /// <param name="block">The block that was answered.</param>
    /// <param name="choice">What its MCS was chosen by.</param>
    /// <param name="report">The answer, with the CQI of the frame that carried it.</param>
    /// <param name="targetBler">The loop's target.</param>
    /// <param name="delay">The frames from a block to its answer.</param>
    public void UndoWindUp(
        in BlockPlan block,
        (int Cqi, double OffsetDb) choice,
        int report,
        double targetBler,
        int delay
    )
    {
        var thresholds = McsThresholds.Of(block.McsTable);
        meanFallDb += (thresholds.DbOf(choice.Cqi) - thresholds.DbOf(Report.Cqi(report)) - meanFallDb) / CollapseFrames;
        if (Report.Ack(report))
        {
            double dueDb = deferredDb * targetBler / (DeferredDelays * delay);
            deferredDb -= dueDb;
            Move(-dueDb);
            failuresInRow = 0;
            atLastAck = (OffsetDb, deferredDb);
        }
        else if ((failuresInRow = Math.Min(OutageFailures, failuresInRow + 1)) == OutageFailures && block.Mcs == 0)
        {
            (OffsetDb, deferredDb) = atLastAck;
        }
        else if (meanFallDb > CollapseDb && OffsetDb < choice.OffsetDb)
        {
            deferredDb += choice.OffsetDb - OffsetDb;
            OffsetDb = choice.OffsetDb;
        }
    }

    private void Move(double db) => OffsetDb = Math.Clamp(OffsetDb + db, LowestDb, CqiHasMargin ? 8 : 3);
}
