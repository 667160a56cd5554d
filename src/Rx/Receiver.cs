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

    /// <summary>
    /// Fills the frame's estimates, <see cref="Frame.Equalized"/> and <see cref="Frame.DecidedBits"/>.
    /// </summary>
    public void Process(Frame item)
    {
        estimator.Process(item);
        IqSpan equalized = item.Equalized;
        IqSpan data = item.Received[item.PilotCount..];
        if (item.CarrierEstimate != 0)
        {
            // From the pilots' middle, whose phase the estimate has. On a copy, since taps are owed what was heard.
            uint step = (uint)(long)Math.Round(-item.CarrierEstimate * (1L << 32));
            data.I.CopyTo(equalized.I);
            data.Q.CopyTo(equalized.Q);
            Rotation.ByRamp(step * (uint)(item.PilotCount / 2), step, data = equalized);
        }

        AlamoutiCombiner.Combine(data, item.ChannelEstimate, item.Weights, equalized);
        QamDemapper.Decide(equalized, item.Constellation, item.DecidedBits);
        if (softOutput)
        {
            _ = item.Llrs;
        }
    }
}
