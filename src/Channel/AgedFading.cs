using GhcLink.Randomness;

namespace GhcLink.Channel;

/// <summary>
/// The paper's model of stale feedback, for fading without memory: in frame n the selector sees
/// alpha h[n + delay] + sqrt(1 - alpha²) e.
/// </summary>
internal sealed class AgedFading(int antennas, ulong seed, double alpha, int delay) : IFadingModel
{
    private readonly BlockFading future = new(antennas, seed);
    private readonly BlockFading error = new(antennas, seed, Draw.FeedbackAgeing);
    private readonly double spread = Math.Sqrt(Math.Max(0, 1 - alpha * alpha));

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
