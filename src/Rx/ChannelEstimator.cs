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

        if (!item.Shape.EstimatesChannel)
        {
            item.Buffers.Channel.CopyTo(item.Buffers.ChannelEstimate);
            item.NoiseEstimate = item.Buffers.NoiseVariance;
            return;
        }

        IqBuffer received = item.Buffers.Received;
        int antennas = item.NamedCodebook.Antennas;
        Span<Complex> beams = stackalloc Complex[PilotPattern.RowsFor(item.Beams)];
        double noise = 0;
        for (int antenna = 0; antenna < received.Streams; antenna++)
        {
            noise += item.HasSounding
                ? PilotEstimator.Estimate(
                    received[antenna][..(item.Shape.PilotsPerAntenna * antennas)],
                    item.Buffers.ChannelEstimate.Slice(antenna * antennas, antennas)
                )
                : PilotEstimator.Estimate(BeamPilots(item, antenna), beams);
        }

        item.NoiseEstimate = noise / received.Streams;
    }

    /// <summary>What an antenna has received of the precoded pilots, which follow any sounding.</summary>
    internal static IqSpan BeamPilots(Frame frame, int antenna) =>
        frame.Buffers.Received[antenna].Slice(
            frame.Shape.PilotsPerAntenna * frame.SoundedAntennas,
            frame.Shape.PilotsPerAntenna * PilotPattern.RowsFor(frame.Beams)
        );
}
