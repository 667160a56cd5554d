using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Learns the channel, combines and decides. With pilots it reads only the received samples and the precoder's index;
/// without them it is told h and N0.
/// </summary>
/// <param name="softOutput">
/// Whether to work out <see cref="Frame.Llrs"/> here, and not when they are first read.
/// </param>
public sealed class Receiver(bool softOutput = false) : IStatelessStage<Frame>
{
    private readonly ChannelEstimator estimator = new();
    private readonly Pool<IqBuffer> spare = new();

    /// <summary>
    /// Fills the frame's estimates, <see cref="Frame.Equalized"/> and <see cref="Frame.DecidedBits"/>.
    /// </summary>
    public void Process(Frame item)
    {
        item.CheckPilots(precoded: false, "use a SingleCarrierReceiver");
        estimator.Process(item);
        double gain = Combine(item, 0, item.Equalized);
        if (item.Shape.ReceiveAntennas > 1)
        {
            AddOtherAntennas(item, gain);
        }

        QamDemapper.Decide(item, softOutput);
    }

    /// <summary>Writes the symbols as one antenna has them, and returns its gain.</summary>
    private static double Combine(Frame frame, int antenna, IqSpan symbols)
    {
        IqSpan data = frame.Buffers.Received[antenna][frame.PilotCount..];
        if (frame.CarrierEstimate != 0)
        {
            // The channel estimate has the phase of the pilots' middle, so the ramp is zero there. It is applied to a
            // copy, since later stages must still see the samples as they were received.
            uint step = (uint)(long)Math.Round(-frame.CarrierEstimate * (1L << 32));
            symbols.CopyFrom(data);
            Rotation.ByRamp(step * (uint)(frame.PilotCount / 2), step, data = symbols);
        }

        int antennas = frame.NamedCodebook.Antennas;
        ReadOnlySpan<Complex> channel = frame.Buffers.ChannelEstimate.Slice(antenna * antennas, antennas);
        if (!frame.NamedCodebook.IsPlain)
        {
            return AlamoutiCombiner.Combine(data, channel, frame.Weights, symbols);
        }

        double gain = channel[0].Power();
        IqMath.Scale(gain > AlamoutiCombiner.MinGain ? Complex.Conjugate(channel[0]) / gain : 0, data, symbols);
        return gain;
    }

    /// <summary>Maximum-ratio combining: the mean of the antennas' symbols, weighted by their gains.</summary>
    private void AddOtherAntennas(Frame frame, double firstGain)
    {
        IqBuffer other =
            spare.Take() is IqBuffer idle && idle.Length == frame.SymbolCount ? idle : new(frame.SymbolCount);
        double total = Math.Max(frame.Weights.Gain(frame.Buffers.ChannelEstimate), AlamoutiCombiner.MinGain);
        IqMath.Scale(firstGain / total, frame.Equalized, frame.Equalized);
        for (int antenna = 1; antenna < frame.Shape.ReceiveAntennas; antenna++)
        {
            IqMath.Scale(Combine(frame, antenna, other[0]) / total, other[0], frame.Equalized, add: true);
        }

        spare.GiveBack(other);
    }
}
