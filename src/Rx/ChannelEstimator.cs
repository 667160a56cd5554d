namespace GhcLink.Rx;

/// <summary>
/// The first step of <see cref="Receiver"/>, to go before a receiver of your own. With pilots it reads only the
/// received samples; without them it is told h and N0. It keeps what a <see cref="ChannelSmoother"/> has found.
/// </summary>
public sealed class ChannelEstimator : IStatelessStage<Frame>
{
    /// <summary>Fills <see cref="Frame.ChannelEstimate"/> and <see cref="Frame.NoiseEstimate"/>.</summary>
    public void Process(Frame item)
    {
        item.CheckWaveform(ofdm: false, "use an OfdmReceiver");
        item.CheckOrder(item.Has(FrameParts.Received), "Put an AntennaMixer before the Receiver.");
        item.CheckOrder(
            item.Has(FrameParts.Noise),
            "Put a NoiseSource before the Receiver. For noise of your own, or none, set Frame.NoiseVariance to match."
        );
        item.ForgetLlrs();
        item.Mark(FrameParts.ChannelEstimate);
        if (item.Has(FrameParts.Smoothed))
        {
            return;
        }

        if (item.PilotCount > 0)
        {
            IqBuffer received = item.Buffers.Received;
            int antennas = item.NamedCodebook.Antennas;
            double noise = 0;
            for (int antenna = 0; antenna < received.Streams; antenna++)
            {
                noise += PilotEstimator.Estimate(
                    received[antenna][..item.PilotCount],
                    item.Buffers.ChannelEstimate.Slice(antenna * antennas, antennas)
                );
            }

            item.NoiseEstimate = noise / received.Streams;
        }
        else
        {
            item.Buffers.Channel.CopyTo(item.Buffers.ChannelEstimate);
            item.NoiseEstimate = item.Buffers.NoiseVariance;
        }
    }
}
