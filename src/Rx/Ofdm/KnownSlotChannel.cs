using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// The true channel at the middle of each symbol. What the subcarriers do to each other is not known.
/// </summary>
internal sealed class KnownSlotChannel(OfdmFormat format, int antennas) : ISlotChannel
{
    private readonly IqBuffer response = new(format.Subcarriers);
    private readonly SubcarrierWeights weights = new(format, antennas);
    private (SlotPaths Paths, double Noise) slot;

    public void BeginSlot(Frame frame, IqBuffer pilots)
    {
        slot = frame.Paths!.Layout is null
            ? throw new InvalidOperationException(
                "The receiver is to be told the channel, but no FadingStage has set the slot's paths."
            )
            : (frame.Paths, frame.Buffers.NoiseVariance);
        weights.Fill(frame);
        frame.Buffers.Channel.CopyTo(frame.Buffers.ChannelEstimate);
        frame.NoiseEstimate = slot.Noise;
        frame.SlotEstimateVariance = 0;
    }

    public void Write(int symbol, int receiveAntenna, BeamSignal signal)
    {
        PathLayout layout = slot.Paths.Layout!;
        int middle = format.StartOf(symbol) + format.PrefixOf(symbol) - format.Backoff + format.FftSize / 2;
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            for (int path = 0; path < layout.Paths; path++)
            {
                Complex gain = slot.Paths.At(middle, path, receiveAntenna * antennas + antenna);
                IqMath.Scale(gain, layout.Response(path), response[0], add: path > 0);
            }

            for (int beam = 0; beam < signal.Beams; beam++)
            {
                IqSpan channel = signal.Channel(receiveAntenna, beam);
                IqMath.Multiply(weights[antenna, beam], response[0], channel, add: antenna > 0);
            }
        }
    }

    public double NoiseOf(int symbol) => slot.Noise;
}
