using GhcLink.Transforms;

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
            workspaces.Take() is Workspace idle && idle.Fits(item.Shape, antennas) ? idle : new(item.Shape, antennas);
        workspace.Receive(item);
        workspaces.GiveBack(workspace);
        QamDemapper.Decide(item.Equalized, item.Constellation, item.DecidedBits);
        if (softOutput)
        {
            _ = item.Llrs;
        }
    }

    private sealed class Workspace(FrameShape shape, int antennas)
    {
        private readonly OfdmFormat format = shape.Ofdm!;
        private readonly Fft fft = new(shape.Ofdm!.FftSize, Math.Sqrt(shape.Ofdm.Subcarriers) / shape.Ofdm.FftSize);
        private readonly SubcarrierWeights weights = new(shape.Ofdm, antennas);
        private readonly PairCombiner combiner = new(shape.Ofdm.Subcarriers);
        private readonly ISlotChannel channel = shape.EstimatesChannel
            ? new SlotEstimator(shape.Ofdm, antennas, shape.ReceiveAntennas)
            : new KnownSlotChannel(shape.Ofdm, antennas);

        /// <summary>The first pilot symbol of each receive antenna, then the second of each.</summary>
        private readonly IqBuffer pilots = new(shape.Ofdm.Subcarriers, 2 * shape.ReceiveAntennas);

        /// <summary>A data symbol on one antenna, and the channels of its two streams.</summary>
        private readonly IqBuffer rows = new(shape.Ofdm.Subcarriers, 3);

        public bool Fits(FrameShape other, int otherAntennas) => otherAntennas == antennas && other == shape;

        public void Receive(Frame frame)
        {
            (IqBuffer received, int width) = (frame.AllReceived, format.Subcarriers);
            for (int row = 0; shape.EstimatesChannel && row < pilots.Streams; row++)
            {
                int symbol = row < received.Streams ? OfdmFormat.FirstPilot : OfdmFormat.LastPilot;
                Demodulate(received[row % received.Streams], symbol, pilots[row]);
            }

            weights.Fill(frame);
            channel.Learn(frame, pilots, weights);
            for (int symbol = 0; symbol < OfdmFormat.Symbols; symbol++)
            {
                if (OfdmFormat.IsPilot(symbol))
                {
                    continue;
                }

                for (int antenna = 0; antenna < received.Streams; antenna++)
                {
                    Demodulate(received[antenna], symbol, rows[0]);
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

        /// <summary>
        /// The window starts a little early, which keeps the next symbol's leading edge out. Moving that part to the
        /// end undoes the delay.
        /// </summary>
        private void Demodulate(IqSpan samples, int symbol, IqSpan subcarriers)
        {
            int body = format.StartOf(symbol) + format.PrefixOf(symbol),
                early = format.Backoff,
                half = subcarriers.Length / 2;
            IqSpan bins = fft.Input;
            bins[..^early].CopyFrom(samples.Slice(body, bins.Length - early));
            bins[^early..].CopyFrom(samples.Slice(body - early, early));
            fft.Forward(bins);
            subcarriers[..half].CopyFrom(bins[^half..]);
            subcarriers[half..].CopyFrom(bins[..half]);
        }
    }
}
