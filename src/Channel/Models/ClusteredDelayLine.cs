namespace GhcLink.Channel;

/// <summary>
/// 3GPP's clustered channels CDL-A to CDL-E (TR 38.901, 7.7.1), between arrays with polarisation. The transmitter has
/// the sector pattern, and the receiver moves horizontally. A seed is one draw of the rays.
/// </summary>
public sealed class ClusteredDelayLine : ChannelModel
{
    private readonly ClusterTable table;
    private readonly DelayProfile profile;
    private readonly double heading;

    /// <param name="name">CDL-A to CDL-E. Case and the dash do not matter.</param>
    /// <param name="delaySpreadSeconds">What the table's delays are scaled by.</param>
    /// <param name="headingDegrees">The receiver's direction of travel, as an azimuth.</param>
    /// <exception cref="ArgumentException">The name is unknown, or a number is out of range.</exception>
    public ClusteredDelayLine(string name, double delaySpreadSeconds, double headingDegrees = 0)
    {
        table =
            Array.Find(ClusterTable.All, each => StandardProfiles.IsNamed(each.Name, name))
            ?? throw new ArgumentException($"{name} is unknown; use CDL-A to CDL-E.", nameof(name));
        profile = table.Profile.Scale(delaySpreadSeconds);
        heading = Require.Within(headingDegrees, -360, 360);
    }

    /// <inheritdoc/>
    public override string Name => table.Name;

    /// <inheritdoc/>
    public override int PathCount => profile.PathCount;

    /// <inheritdoc/>
    public override double LongestDelay => profile.LongestDelay;

    /// <summary>False, since the 20 rays of a cluster keep their angles and their polarisation.</summary>
    public override bool IsErgodic => false;

    internal override DelayProfile MeanProfile => profile;

    /// <summary>The mean over all draws, with the sector pattern.</summary>
    public override IReadOnlyList<Departure> Departures(double seconds) =>
        [.. Enumerable.Range(0, PathCount).SelectMany(table.Departures)];

    /// <inheritdoc/>
    public override IPathSource Open(ChannelEnds ends) => new ClusterRays(table, profile, heading, ends);
}
