using GhcLink.Randomness;

namespace GhcLink.Channel;

/// <summary>
/// The paper's model of stale feedback, for fading without memory: in frame n the selector sees
/// alpha h[n + delay] + sqrt(1 - alpha²) e.
/// </summary>
/// <param name="antennas">The number of transmit antennas.</param>
/// <param name="seed">The seed of the <see cref="BlockFading"/> that gives h.</param>
/// <param name="alpha">The correlation over the delay: see <see cref="JakesFading.Correlation"/>.</param>
/// <param name="delay">The feedback delay, in frames.</param>
public sealed class AgedFading(int antennas, ulong seed, double alpha, int delay) : IFadingModel
{
    private readonly BlockFading future = new(antennas, seed);
    private readonly GainDraws error = new(antennas, seed, Draw.FeedbackAgeing);
    private readonly double spread = Math.Sqrt(1 - Require.Within(alpha, -1, 1) * alpha);

    /// <inheritdoc/>
    public void Sample(long frame, Span<Complex> channel)
    {
        Span<Complex> e = stackalloc Complex[channel.Length];
        future.Sample(frame + delay, channel);
        error.Sample(frame, e);
        for (int antenna = 0; antenna < channel.Length; antenna++)
        {
            channel[antenna] = alpha * channel[antenna] + spread * e[antenna];
        }
    }
}
