namespace GhcLink.Channel;

/// <summary>
/// One way from the transmitter to the receiver. It fades with the Clarke spectrum unless it is a ray.
/// </summary>
/// <param name="DelaySeconds">Its delay, which need not be a whole number of samples.</param>
/// <param name="PowerDb">Its mean power against that of the other paths.</param>
public sealed record ChannelPath(double DelaySeconds, double PowerDb)
{
    /// <summary>
    /// Makes it a steady ray, such as a line of sight, whose shift is this share of the maximum Doppler: -1 to 1.
    /// </summary>
    public double? RayDoppler { get; init; }
}
