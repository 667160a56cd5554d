namespace GhcLink.Rx;

/// <summary>
/// Transforms an OFDM slot, learns its channel, combines the antennas and decides. A receiver that estimates the
/// channel reads only the samples and the precoders' indices.
/// </summary>
/// <param name="softOutput">
/// Whether to work out <see cref="Frame.Llrs"/> here, and not when they are first read.
/// </param>
public sealed class OfdmReceiver(bool softOutput = false) : IStatelessStage<Frame>
{
    private readonly Pool<Workspace> workspaces = new();

    /// <summary>
    /// Fills the frame's estimates, <see cref="Frame.Equalized"/>, <see cref="Frame.SymbolSnrs"/> and
    /// <see cref="Frame.DecidedBits"/>.
    /// </summary>
    /// <exception cref="InvalidOperationException">The frame is not an OFDM slot.</exception>
    public void Process(Frame item)
    {
        item.CheckWaveform(ofdm: true, "use a Receiver");
        item.CheckOrder(item.Has(FrameParts.Received), "Put a MultipathMixer before the OfdmReceiver.");
        item.CheckOrder(
            item.Has(FrameParts.Noise),
            "Put a NoiseSource before the OfdmReceiver. For noise of your own, or none, set Frame.NoiseVariance to match."
        );
        item.ForgetLlrs();
        int antennas = item.NamedCodebook.Antennas;
        Workspace workspace =
            workspaces.Take() is Workspace idle && idle.Fits(item.Shape, antennas)
                ? idle
                : new(item.Shape, item.Shape.Ofdm!, antennas);
        workspace.Receive(item);
        workspaces.GiveBack(workspace);
        item.Mark(FrameParts.ChannelEstimate);
        QamDemapper.Decide(item, softOutput);
    }

    private sealed class Workspace(FrameShape shape, OfdmFormat format, int antennas)
    {
        private readonly SymbolDemodulator demodulator = new(format);
        private readonly SubcarrierWeights weights = new(format, antennas);
        private readonly PairCombiner combiner = new(format.Subcarriers);
        private readonly ISlotChannel channel = shape.EstimatesChannel
            ? new SlotEstimator(format, antennas, shape.ReceiveAntennas)
            : new KnownSlotChannel(format, antennas);

        /// <summary>The first pilot symbol of each receive antenna, then the second of each.</summary>
        private readonly IqBuffer pilots = new(format.Subcarriers, 2 * shape.ReceiveAntennas);

        /// <summary>A data symbol on one antenna, and the channels of its two streams.</summary>
        private readonly IqBuffer rows = new(format.Subcarriers, 3);

        public bool Fits(FrameShape other, int otherAntennas) => otherAntennas == antennas && other == shape;

        public void Receive(Frame frame)
        {
            IqBuffer received = frame.Buffers.Received;
            int width = format.Subcarriers;
            for (int row = 0; shape.EstimatesChannel && row < pilots.Streams; row++)
            {
                int symbol = row < received.Streams ? OfdmFormat.FirstPilot : OfdmFormat.LastPilot;
                demodulator.OfSlot(received[row % received.Streams], symbol, pilots[row]);
            }

            weights.Fill(frame);
            channel.BeginSlot(frame, pilots, weights);
            for (int symbol = 0; symbol < OfdmFormat.Symbols; symbol++)
            {
                if (OfdmFormat.IsPilot(symbol))
                {
                    continue;
                }

                for (int antenna = 0; antenna < received.Streams; antenna++)
                {
                    demodulator.OfSlot(received[antenna], symbol, rows[0]);
                    channel.Write(symbol, antenna, rows[1], rows[2]);
                    combiner.Add(rows[0], rows[1], rows[2], first: antenna == 0);
                }

                int start = OfdmFormat.DataRow(symbol) * width;
                combiner.Solve(
                    channel.NoiseOf(symbol),
                    frame.NamedCodebook.IsPlain,
                    frame.Equalized.Slice(start, width),
                    frame.SymbolSnrs.Slice(start, width)
                );
            }
        }
    }
}
