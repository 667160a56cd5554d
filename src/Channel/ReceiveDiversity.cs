using GhcLink.Randomness;

namespace GhcLink.Channel;

/// <summary>Independent flat fading to each of several receive antennas.</summary>
public sealed class ReceiveDiversity : IFadingModel
{
    private readonly IFadingModel[] models;

    /// <param name="receiveAntennas">1 to 4.</param>
    /// <param name="seed">The first antenna's seed, from which the others' follow.</param>
    /// <param name="create">Makes the fading to one antenna from its seed.</param>
    public ReceiveDiversity(int receiveAntennas, ulong seed, Func<ulong, IFadingModel> create) =>
        models =
        [
            .. Enumerable
                .Range(0, (int)Require.Within(receiveAntennas, 1, FrameShape.MaxReceiveAntennas))
                .Select(antenna => create(antenna == 0 ? seed : new RandomKey(seed, Draw.PathFading, 0, antenna).Low)),
        ];

    /// <inheritdoc/>
    public long Length => models.Min(model => model.Length);

    /// <summary>Writes the gains to each receive antenna in turn.</summary>
    public void Sample(long frame, Span<Complex> channel)
    {
        Require.Channels(channel.Length, models.Length);
        int antennas = channel.Length / models.Length;
        for (int antenna = 0; antenna < models.Length; antenna++)
        {
            models[antenna].Sample(frame, channel.Slice(antenna * antennas, antennas));
        }
    }
}
