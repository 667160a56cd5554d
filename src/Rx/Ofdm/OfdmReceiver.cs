using GhcLink.Vectors;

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
    /// Whether a receiver that estimates the channel also blanks impulses, takes out tones and neighbours, and weighs
    /// each antenna and subcarrier by its noise. It does each only where it finds the need. The default is true.
    /// </summary>
    public bool RejectsInterference { get; init; } = true;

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
                : new(item.Shape, item.Shape.Ofdm!, antennas, RejectsInterference && item.Shape.EstimatesChannel);
        workspace.Receive(item);
        workspaces.GiveBack(workspace);
        item.Mark(FrameParts.ChannelEstimate);
        QamDemapper.Decide(item, softOutput);
    }

    private sealed class Workspace(FrameShape shape, OfdmFormat format, int antennas, bool rejectsInterference)
    {
        private readonly SymbolDemodulator demodulator = new(format);
        private readonly SubcarrierWeights weights = new(format, antennas);
        private readonly PairCombiner combiner = new(format.Subcarriers);
        private readonly ISlotChannel channel = shape.EstimatesChannel
            ? new SlotEstimator(format, antennas, shape.ReceiveAntennas, rejectsInterference)
            : new KnownSlotChannel(format, antennas);

        /// <summary>The first pilot symbol of each receive antenna, then the second of each.</summary>
        private readonly IqBuffer pilots = new(format.Subcarriers, 2 * shape.ReceiveAntennas);

        /// <summary>A data symbol on one antenna, and the channels of its two streams.</summary>
        private readonly IqBuffer rows = new(format.Subcarriers, 3);

        private readonly ImpulseBlanker blanker = new(format, format.SlotSamples);

        /// <summary>The ratio within which a symbol's data, noise and fading keep its power.</summary>
        private readonly double powerScatter = 1.3 * Math.Exp(7 / Math.Sqrt(format.Subcarriers));
        private InterferenceFilter? filter;

        /// <summary>The frame keeps its samples as they came, for taps and later stages.</summary>
        private IqBuffer? cleaned;

        public bool Fits(FrameShape other, int otherAntennas) => otherAntennas == antennas && other == shape;

        public void Receive(Frame frame)
        {
            int width = format.Subcarriers;
            weights.Fill(frame);
            IqBuffer received = rejectsInterference ? WithoutImpulses(frame.Buffers.Received) : frame.Buffers.Received;
            if (BeginSlot(frame, received) && rejectsInterference && Filter(received))
            {
                BeginSlot(frame, received = cleaned!);
            }

            for (int symbol = 0; symbol < OfdmFormat.Symbols; symbol++)
            {
                if (OfdmFormat.IsPilot(symbol))
                {
                    continue;
                }

                for (int antenna = 0; antenna < received.Streams; antenna++)
                {
                    demodulator.OfSlot(received[antenna], symbol, rows[0]);
                    channel.Weigh(antenna, rows[0]);
                    channel.Write(symbol, antenna, rows[1], rows[2]);
                    if (rejectsInterference)
                    {
                        DistrustIfUnexpected(channel.NoiseOf(symbol));
                    }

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
        /// A symbol with far more or less power than its channel gives has met a burst of noise, or a gap, that the
        /// pilots did not. The difference counts as its noise.
        /// </summary>
        private void DistrustIfUnexpected(double noise)
        {
            double Power(int row) => IqSums.MeanAndPeak(rows[row]).Mean;
            double received = Power(0),
                expected = Power(1) + Power(2) + noise,
                excess =
                    received > expected * powerScatter ? received - expected
                    : received < expected / powerScatter ? Math.Pow(Math.Sqrt(expected) - Math.Sqrt(received), 2)
                    : 0;
            for (int row = 0; excess > 0 && row < rows.Streams; row++)
            {
                IqMath.Scale(Math.Sqrt(noise / (noise + excess)), rows[row], rows[row]);
            }
        }

        /// <summary>Returns whether the pilots show interference.</summary>
        private bool BeginSlot(Frame frame, IqBuffer received)
        {
            bool hasNeighbour = false;
            for (int row = 0; shape.EstimatesChannel && row < pilots.Streams; row++)
            {
                int symbol = row < received.Streams ? OfdmFormat.FirstPilot : OfdmFormat.LastPilot;
                demodulator.OfSlot(received[row % received.Streams], symbol, pilots[row]);
                hasNeighbour |= demodulator.HasPowerOutsideBand();
            }

            channel.BeginSlot(frame, pilots, weights);
            return hasNeighbour || channel is SlotEstimator { HasNoisePeaks: true };
        }

        private IqBuffer WithoutImpulses(IqBuffer received)
        {
            for (int antenna = 0; antenna < received.Streams; antenna++)
            {
                if (blanker.Detects(received[antenna]))
                {
                    blanker.Blank((received = OwnCopy(received))[antenna]);
                }
            }

            return received;
        }

        /// <summary>Returns whether it has taken anything out, and so left other samples in the copy.</summary>
        private bool Filter(IqBuffer received)
        {
            filter ??= new(format, format.SlotSamples);
            IqBuffer samples = OwnCopy(received);
            InterferenceKinds found = InterferenceKinds.None;
            for (int antenna = 0; antenna < samples.Streams; antenna++)
            {
                found |= filter.Apply(samples[antenna]);
            }

            return found != InterferenceKinds.None;
        }

        private IqBuffer OwnCopy(IqBuffer received)
        {
            if (received != cleaned)
            {
                received.CopyTo(0, cleaned ??= new(received.Length, received.Streams), 0, received.Length);
            }

            return cleaned;
        }
    }
}
