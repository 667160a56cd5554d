namespace GhcLink.Pipeline;

/// <summary>
/// Measures how many Doppler cycles a run has really seen, from how far its channel moves in a frame. For Clarke
/// fading, the mean square step over the variance is (2 pi doppler)² / 2.
/// </summary>
internal sealed class FadeCounter
{
    private readonly Complex[] previous = new Complex[Require.MaxAntennas];
    private readonly Complex[] sum = new Complex[Require.MaxAntennas];
    private long frames;
    private double energy;
    private double steps;

    /// <summary>Null if the channel has not moved at all, and so has no fades to miss.</summary>
    public double? Cycles
    {
        get
        {
            double scatter = energy - sum.Sum(total => total.Power()) / Math.Max(1, frames);
            return steps == 0
                ? null
                : frames * Math.Sqrt(2 * steps / Math.Max(scatter, energy * 1e-12)) / (2 * Math.PI);
        }
    }

    public void Add(ReadOnlySpan<Complex> channel)
    {
        for (int antenna = 0; antenna < Math.Min(channel.Length, sum.Length); antenna++)
        {
            steps += frames == 0 ? 0 : (channel[antenna] - previous[antenna]).Power();
            energy += channel[antenna].Power();
            sum[antenna] += previous[antenna] = channel[antenna];
        }

        frames++;
    }
}
