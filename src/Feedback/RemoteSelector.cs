namespace GhcLink.Feedback;

/// <summary>What a receiver says of one frame.</summary>
/// <param name="Frame">The frame's number.</param>
/// <param name="Precoder">The entry of the codebook that it asks for.</param>
/// <param name="Ack">Whether it has the frame's block.</param>
/// <param name="Cqi">The quality that it expects with that entry, from 0 to 15.</param>
public readonly record struct FeedbackReport(long Frame, int Precoder, bool Ack, int Cqi);

/// <summary>
/// Stands at the writing end of a back channel in place of a <see cref="SelectorStage"/> in another program. It fills
/// in for reports that never come, so that the <see cref="DelayLine"/> gets one for every frame.
/// </summary>
public sealed class RemoteSelector
{
    private readonly BackChannel backChannel;
    private FeedbackReport latest;

    /// <summary>Takes the writing end of a back channel whose frames have one subband.</summary>
    public RemoteSelector(BackChannel backChannel) => (this.backChannel = backChannel).Join(this);

    /// <summary>The first frame that has no report yet; -1 before the delay line has had a frame.</summary>
    public long NextFrame => backChannel.NextReport;

    /// <summary>Passes on the report of <see cref="NextFrame"/>, which must have left the delay line.</summary>
    /// <exception cref="InvalidOperationException">The report is of another frame.</exception>
    public void Deliver(in FeedbackReport report)
    {
        Require.Within(report.Precoder, 0, Codebook.MaxEntries - 1);
        Require.Within(report.Cqi, 0, 15);
        backChannel.Send(report.Frame, [report.Precoder | Report.Coded(report.Ack, report.Cqi)]);
        latest = report;
    }

    /// <summary>Takes it that <see cref="NextFrame"/> failed, and that the precoder and the CQI still hold.</summary>
    public void Skip() => Deliver(latest with { Frame = NextFrame, Ack = false });
}
