namespace GhcLink.Channel;

/// <summary>
/// Adds antenna correlation and a line of sight to independent Rayleigh fading, and keeps each antenna's power at 1.
/// </summary>
/// <param name="scatter">Independent fading of unit power.</param>
/// <param name="kFactor">
/// The Rician K: direct over scattered power. The direct path is broadside, in phase on all antennas.
/// </param>
/// <param name="correlation">
/// Antennas i and k of the scattered part are correlated by this to the power |i - k|.
/// </param>
public sealed class ShapedFading(IFadingModel scatter, double kFactor, double correlation) : IFadingModel
{
    private readonly double direct = Math.Sqrt(Require.Within(kFactor, 0, double.MaxValue) / (kFactor + 1));
    private readonly double scattered = Math.Sqrt(1 / (kFactor + 1));
    private readonly double fresh = Math.Sqrt(1 - Require.Within(correlation, 0, 1) * correlation);

    /// <inheritdoc/>
    public long Length => scatter.Length;

    /// <inheritdoc/>
    public void Sample(long frame, Span<Complex> channel)
    {
        scatter.Sample(frame, channel);
        Complex previous = channel[0];
        for (int antenna = 0; antenna < channel.Length; antenna++)
        {
            previous = antenna == 0 ? previous : correlation * previous + fresh * channel[antenna];
            channel[antenna] = direct + scattered * previous;
        }
    }
}
