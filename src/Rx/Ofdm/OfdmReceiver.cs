using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Transforms an OFDM slot, learns its channel, and has the frame's scheme detect the symbols. A receiver that
/// estimates the channel reads only the samples and the precoders' indices.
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
        private readonly KnownSlotChannel? known = shape.EstimatesChannel ? null : new(format, antennas);

        /// <summary>These two have one for each number of beams.</summary>
        private readonly SlotEstimator?[] estimators = new SlotEstimator[SpatialScheme.MaxBeams + 1];
        private readonly BeamSignal?[] signals = new BeamSignal[SpatialScheme.MaxBeams + 1];
        private SoundingEstimator? soundings;

        /// <summary>The first pilot symbol of each receive antenna, then the second of each.</summary>
        private readonly IqBuffer pilots = new(format.Subcarriers, 2 * shape.ReceiveAntennas);

        private readonly ImpulseBlanker blanker = new(format, format.SlotSamples);
        private InterferenceFilter? filter;

        /// <summary>The frame keeps its samples as they came, for taps and later stages.</summary>
        private IqBuffer? cleaned;

        public bool Fits(FrameShape other, int otherAntennas) => otherAntennas == antennas && other == shape;

        public void Receive(Frame frame)
        {
            SpatialScheme scheme = frame.Scheme;
            SlotSounding sounding = frame.Sounding;
            BeamSignal signal = signals[scheme.Beams] ??= new(format.Subcarriers, shape.ReceiveAntennas, scheme.Beams);
            SlotEstimator? estimator = shape.EstimatesChannel
                ? estimators[scheme.Beams] ??= new(shape, antennas, scheme.Beams, rejectsInterference)
                : null;
            ISlotChannel channel = (ISlotChannel?)estimator ?? known!;
            IqBuffer received = rejectsInterference ? WithoutImpulses(frame.Buffers.Received) : frame.Buffers.Received;
            if (BeginSlot(frame, received, channel) && rejectsInterference && Filter(received))
            {
                BeginSlot(frame, received = cleaned!, channel);
            }

            for (int symbol = 0, done = 0; symbol < OfdmFormat.Symbols; symbol++)
            {
                if (OfdmFormat.IsPilot(symbol))
                {
                    continue;
                }

                signal.Length = format.Subcarriers;
                signal.NoiseVariance = channel.NoiseOf(symbol);
                for (int antenna = 0; antenna < received.Streams; antenna++)
                {
                    IqSpan subcarriers = signal.Received(antenna);
                    demodulator.OfSlot(received[antenna], symbol, subcarriers);
                    if (estimator is not null && sounding.IsIn(symbol))
                    {
                        soundings ??= new(format, antennas, shape.ReceiveAntennas);
                        soundings.Add(
                            sounding,
                            symbol,
                            antenna,
                            subcarriers,
                            Math.Sqrt(estimator.WhiteningOf(antenna))
                        );
                    }

                    channel.Weigh(antenna, subcarriers);
                    channel.Write(symbol, antenna, signal);
                }

                sounding.Gather(symbol, signal.Rows);
                signal.Length = sounding.DataIn(symbol, format);
                for (int antenna = 0; rejectsInterference && antenna < received.Streams; antenna++)
                {
                    DistrustIfUnexpected(signal, antenna);
                }

                scheme.Detect(signal, frame.DetectionOf(done, scheme.SymbolsIn(signal.Length)));
                done += scheme.SymbolsIn(signal.Length);
            }

            if (estimator is not null && sounding.Antennas > 0)
            {
                soundings!.Finish(frame, estimator.Noise);
            }
        }

        /// <summary>
        /// A symbol with far more or less power than its channel gives has met a burst of noise, or a gap, that the
        /// pilots did not. The difference counts as its noise.
        /// </summary>
        private static void DistrustIfUnexpected(BeamSignal signal, int antenna)
        {
            double received = IqSums.MeanAndPeak(signal.Received(antenna)).Mean,
                noise = signal.NoiseVariance,
                expected = 0;
            for (int beam = 0; beam < signal.Beams; beam++)
            {
                expected += IqSums.MeanAndPeak(signal.Channel(antenna, beam)).Mean;
            }

            expected += noise;

            // A symbol's data, noise and fading keep its power within this ratio.
            double scatter = 1.3 * Math.Exp(7 / Math.Sqrt(signal.Length)),
                excess =
                    received > expected * scatter ? received - expected
                    : received < expected / scatter ? Math.Pow(Math.Sqrt(expected) - Math.Sqrt(received), 2)
                    : 0;
            for (int row = 0; excess > 0 && row <= signal.Beams; row++)
            {
                IqSpan values = row < signal.Beams ? signal.Channel(antenna, row) : signal.Received(antenna);
                IqMath.Scale(Math.Sqrt(noise / (noise + excess)), values, values);
            }
        }

        /// <summary>Returns whether the pilots show interference.</summary>
        private bool BeginSlot(Frame frame, IqBuffer received, ISlotChannel channel)
        {
            bool hasNeighbour = false;
            for (int row = 0; shape.EstimatesChannel && row < pilots.Streams; row++)
            {
                int symbol = row < received.Streams ? OfdmFormat.FirstPilot : OfdmFormat.LastPilot;
                demodulator.OfSlot(received[row % received.Streams], symbol, pilots[row]);
                hasNeighbour |= demodulator.HasPowerOutsideBand();
            }

            channel.BeginSlot(frame, pilots);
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
