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
        Precoder precoder = item.Codebook[item.PrecoderIndex];
        AlamoutiCombiner.Combine(item.Received[item.PilotCount..], item.ChannelEstimate, precoder, equalized);
        QamDemapper.Decide(equalized, item.Constellation, item.DecidedBits);
        if (softOutput)
        {
            _ = item.Llrs;
        }
    }
}
