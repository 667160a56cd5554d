using GhcLink.Randomness;

namespace GhcLink.Channel;

/// <summary>Gives each frame its channel. Put it before the delay line, which needs it when the delay is 0.</summary>
/// <param name="model">The fading, for as many antennas as the frames have.</param>
public sealed class FadingStage(IFadingModel model) : IStage<Frame>
{
    private FrameNumbers numbers;

    /// <summary>The fading. It may be changed between frames.</summary>
    public IFadingModel Model { get; set; } = model ?? throw new ArgumentNullException(nameof(model));

    /// <summary>Fills <see cref="Frame.Channel"/>.</summary>
    public void Process(Frame item) => Model.Sample(numbers.Of(item), item.Channel);
}
