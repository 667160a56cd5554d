using GhcLink.Randomness;

namespace GhcLink.Channel;

/// <summary>Rayleigh fading that is independent from frame to frame and between antennas.</summary>
public sealed class BlockFading : IFadingModel
{
    private const int FramesPerDraw = 64;

    private readonly int antennas;
    private readonly ulong seed;
    private readonly Draw purpose;
    private readonly float[] re;
    private readonly float[] im;
    private long? drawn;

    /// <summary>Fading for 1 to 8 antennas.</summary>
    public BlockFading(int antennas, ulong seed)
        : this(antennas, seed, Draw.BlockFading) { }

    internal BlockFading(int antennas, ulong seed, Draw purpose)
    {
        this.antennas = Require.Antennas(antennas);
        this.seed = seed;
        this.purpose = purpose;
        re = new float[antennas * FramesPerDraw];
        im = new float[antennas * FramesPerDraw];
    }

    /// <inheritdoc/>
    public void Sample(long frame, Span<Complex> channel)
    {
        Require.Length(channel.Length, antennas);
        ArgumentOutOfRangeException.ThrowIfNegative(frame);
        var gains = new IqSpan(re, im);
        if (drawn != frame / FramesPerDraw)
        {
            drawn = frame / FramesPerDraw;
            Gaussian.Fill(new RandomKey(seed, purpose, frame / FramesPerDraw), gains);
        }

        gains.Slice((int)(frame % FramesPerDraw) * antennas, antennas).CopyTo(channel);
    }
}
