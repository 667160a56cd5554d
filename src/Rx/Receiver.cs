namespace GhcLink.Rx;

/// <summary>
/// Learns the channel, combines and decides. With pilots it reads only the received samples and the precoder's index;
/// without them it is told h and N0.
/// </summary>
/// <param name="softOutput">Whether to fill <see cref="Frame.Llrs"/> as well.</param>
public sealed class Receiver(bool softOutput = false) : IStage<Frame>
{
    /// <summary>
    /// Fills the frame's estimates, <see cref="Frame.Equalized"/> and <see cref="Frame.DecidedBits"/>.
    /// </summary>
    public void Process(Frame item)
    {
        ReadOnlyIqSpan received = item.Received;
        if (item.PilotCount > 0)
        {
            item.NoiseEstimate = PilotEstimator.Estimate(received[..item.PilotCount], item.ChannelEstimate);
        }
        else
        {
            item.Channel.CopyTo(item.ChannelEstimate);
            item.NoiseEstimate = item.NoiseVariance;
        }

        IqSpan equalized = item.Equalized;
        Precoder precoder = item.Codebook[item.PrecoderIndex];
        double gain = AlamoutiCombiner.Combine(received[item.PilotCount..], item.ChannelEstimate, precoder, equalized);
        QamDemapper.Decide(equalized, item.Constellation, item.DecidedBits);
        if (softOutput)
        {
            QamDemapper.SoftDecide(equalized, item.Constellation, gain > 0 ? gain / item.NoiseEstimate : 0, item.Llrs);
        }
    }
}
