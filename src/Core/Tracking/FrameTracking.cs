namespace GhcLink.Tracking;

/// <summary>
/// A frame's view of a tracked beam. It follows from the reports that the transmitter applied, which the receiver is
/// told, so both ends may read it.
/// </summary>
internal sealed class FrameTracking(int antennas)
{
    /// <summary>The beam before the frame's report. A field, so that it is not copied to be read.</summary>
    public TrackedBeam Before;

    private readonly Precoder weights = Precoder.Reusable(antennas);
    private TrackedBeam after;
    private Codebook? candidates;
    private int afterReport;

    /// <summary>The report as it reached the transmitter.</summary>
    public int Applied { get; private set; }

    /// <summary>The first frame that had this codebook, where both ends started from the same beam.</summary>
    public long Since { get; private set; }

    public void Set(in TrackedBeam before, int applied, long since)
    {
        Before = before;
        Applied = applied;
        Since = since;
        candidates = null;
        Advance(applied);
    }

    /// <summary>The beam after a report, which is the applied one unless a user's stage has chosen another.</summary>
    public ref readonly TrackedBeam After(int report)
    {
        if (report != afterReport)
        {
            Advance(report);
        }

        return ref after;
    }

    /// <summary>Its precoder, which the next call overwrites.</summary>
    public Precoder Weights(int report)
    {
        After(report);
        return weights;
    }

    public Codebook Candidates(string name) => candidates ??= new Codebook(name, Before.Candidates());

    private void Advance(int report)
    {
        after = Before;
        afterReport = report;
        after.Take(report);
        weights.Overwrite(after);
    }
}
