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
        Span<Complex> channel = item.Mark(FrameParts.Channel).Buffers.Channel;
        if (Model is MultipathFading multipath)
        {
            multipath.Fill(frame, item);
        }
        else if (item.Paths is SlotPaths paths)
        {
            Span<Complex> flat = channel[..(channel.Length / item.Shape.Points)];
            Model.Sample(frame, flat);
            paths.Hold(flat);
            paths.WriteBlocks(channel);
        }
        else
        {
            Model.Sample(frame, channel);
        }
    }
}
