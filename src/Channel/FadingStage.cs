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
            WriteBlocks(paths, item.Shape.Ofdm!, channel);
        }
        else
        {
            Model.Sample(frame, channel);
        }
    }

    /// <summary>Writes the channel at the middle of the slot and of each resource block.</summary>
    internal static void WriteBlocks(SlotPaths paths, OfdmFormat format, Span<Complex> channel)
    {
        PathLayout layout = paths.Layout!;
        int links = channel.Length / format.ResourceBlocks;
        channel.Clear();
        for (int path = 0; path < layout.Paths; path++)
        {
            for (int link = 0; link < links; link++)
            {
                Complex gain = paths.At(format.SlotSamples / 2, path, link);
                for (int at = link, response = path; at < channel.Length; at += links, response += layout.Paths)
                {
                    Complex turn = layout.BlockResponses[response];
                    channel[at] = new Complex(
                        channel[at].Real + gain.Real * turn.Real - gain.Imaginary * turn.Imaginary,
                        channel[at].Imaginary + gain.Real * turn.Imaginary + gain.Imaginary * turn.Real
                    );
                }
            }
        }
    }
}
