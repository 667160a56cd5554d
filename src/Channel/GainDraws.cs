using GhcLink.Randomness;

namespace GhcLink.Channel;

/// <summary>Independent CN(0, 1) gains, one for each antenna and index. They are drawn 64 indices at a time.</summary>
internal sealed class GainDraws(int antennas, ulong seed, Draw purpose)
{
    private const int PerDraw = 64;

    private readonly float[] re = new float[Require.Ports(antennas) * PerDraw];
    private readonly float[] im = new float[antennas * PerDraw];
    private long? drawn;

    public void Sample(long frame, Span<Complex> channel)
    {
        Require.SameAntennas(channel.Length, antennas, "The fading");
        ArgumentOutOfRangeException.ThrowIfNegative(frame);
        var gains = new IqSpan(re, im);
        if (drawn != frame / PerDraw)
        {
            drawn = frame / PerDraw;
            Gaussian.Fill(new RandomKey(seed, purpose, frame / PerDraw), gains);
        }

        gains.Slice((int)(frame % PerDraw) * antennas, antennas).CopyTo(channel);
    }
}
