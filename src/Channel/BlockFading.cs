using GhcLink.Randomness;

namespace GhcLink.Channel;

/// <summary>Rayleigh fading that is independent from frame to frame and between 1 to 8 antennas.</summary>
public sealed class BlockFading(int antennas, ulong seed) : IFadingModel
{
    private readonly GainDraws draws = new(antennas, seed, Draw.BlockFading);

    /// <inheritdoc/>
    public void Sample(long frame, Span<Complex> channel) => draws.Sample(frame, channel);
}
