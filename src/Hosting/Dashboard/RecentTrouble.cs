namespace GhcLink.Hosting;

/// <summary>Tells whether a count of mishaps has grown lately, so that a banner about them can clear.</summary>
internal sealed class RecentTrouble
{
    /// <summary>Three seconds: long enough to read, and for the slowest poll to see.</summary>
    public const int QuietSamples = 3 * RunHistory.PointsPerSecond;

    private long total;
    private int samplesLeft;

    public bool IsRecent => samplesLeft > 0;

    /// <summary>To be called with each <see cref="Dashboard.Sample"/>.</summary>
    public void Sample(long count)
    {
        samplesLeft = count > total ? QuietSamples : Math.Max(0, samplesLeft - 1);
        total = count;
    }
}
