using GhcLink.Randomness;

namespace GhcLink.Channel;

/// <summary>Gives each frame its channel. Put it before the delay line, which needs it when the delay is 0.</summary>
/// <param name="model">The fading, for as many antennas as the frames have.</param>
public sealed class FadingStage(IFadingModel model) : IStage<Frame>
{
    private FrameNumbers numbers;

    /// <summary>The fading. It may be changed between frames.</summary>
    public IFadingModel Model { get; set; } = model ?? throw new ArgumentNullException(nameof(model));

    /// <summary>
    /// Fills <see cref="Frame.Channel"/>. In an OFDM slot, any model but a <see cref="MultipathFading"/> is one path
    /// that holds for the slot.
    /// </summary>
    public void Process(Frame item)
    {
        long frame = numbers.Of(item);
        if (Model is MultipathFading multipath)
        {
            multipath.Fill(frame, item);
        }
        else if (item.Paths is SlotPaths paths)
        {
            Span<Complex> flat = item.Channel[..(item.Channel.Length / item.Shape.Points)];
            Model.Sample(frame, flat);
            paths.Hold(flat);
            paths.WriteBlocks(item.Channel);
        }
        else
        {
            Model.Sample(frame, item.Channel);
        }
    }
}
