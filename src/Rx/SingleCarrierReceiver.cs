namespace GhcLink.Rx;

/// <summary>
/// Learns the channel of each beam of a single-carrier frame with layers or a scheme, and has the scheme detect the
/// symbols. With pilots it reads only the received samples; without them it is told the channel and N0.
/// </summary>
/// <param name="softOutput">
/// Whether to work out <see cref="Frame.Llrs"/> here, and not when they are first read.
/// </param>
public sealed class SingleCarrierReceiver(bool softOutput = false) : IStatelessStage<Frame>
{
    /// <summary>The samples that are detected at once. Any codeword's length divides it.</summary>
    private const int Chunk = 192;

    private readonly ChannelEstimator estimator = new();
    private readonly Pool<BeamSignal?[]> spare = new();

    /// <summary>
    /// Fills the frame's estimates, <see cref="Frame.Equalized"/>, <see cref="Frame.SymbolSnrs"/> and
    /// <see cref="Frame.DecidedBits"/>.
    /// </summary>
    /// <exception cref="InvalidOperationException">The frame is a slot, or has no layers or scheme.</exception>
    public void Process(Frame item)
    {
        item.CheckPilots(precoded: true, "use a Receiver");
        estimator.Process(item);
        int antennas = item.Shape.ReceiveAntennas;
        BeamSignal?[] byBeams = spare.Take() ?? new BeamSignal[SpatialScheme.MaxBeams + 1];
        ref BeamSignal? signal = ref byBeams[item.Beams];
        signal = signal?.ReceiveAntennas == antennas ? signal : new BeamSignal(Chunk, antennas, item.Beams);
        signal.Length = Math.Min(Chunk, item.DataElements);
        WriteChannel(item, signal);

        SpatialScheme scheme = item.Scheme;
        for (int done = 0; done < item.DataElements; done += signal.Length)
        {
            signal.Length = Math.Min(Chunk, item.DataElements - done);
            for (int antenna = 0; antenna < antennas; antenna++)
            {
                ReadOnlyIqSpan samples = item.Buffers.Received[antenna].Slice(item.PilotCount + done, signal.Length);
                signal.Received(antenna).CopyFrom(samples);
            }

            scheme.Detect(signal, item.DetectionOf(scheme.SymbolsIn(done), scheme.SymbolsIn(signal.Length)));
        }

        spare.GiveBack(byBeams);
        QamDemapper.Decide(item, softOutput);
    }

    private static void WriteChannel(Frame frame, BeamSignal signal)
    {
        int rows = PilotPattern.RowsFor(frame.Beams),
            ports = frame.NamedCodebook.Antennas,
            pilots = frame.Shape.PilotsPerAntenna * rows;
        Span<Complex> gains = stackalloc Complex[rows];
        for (int antenna = 0; antenna < signal.ReceiveAntennas; antenna++)
        {
            if (pilots > 0)
            {
                PilotEstimator.Estimate(ChannelEstimator.BeamPilots(frame, antenna), gains);
            }

            for (int beam = 0; beam < frame.Beams; beam++)
            {
                Complex gain =
                    pilots > 0
                        ? gains[beam] * PilotPattern.Amplitude(rows)
                        : Precoder.Dot(frame.Buffers.Channel.Slice(antenna * ports, ports), frame.Weights.Column(beam))
                            * Math.Sqrt(1.0 / frame.Beams);
                signal.Channel(antenna, beam).I.Fill((float)gain.Real);
                signal.Channel(antenna, beam).Q.Fill((float)gain.Imaginary);
            }
        }

        // Each beam's estimate has the noise over the number of pilots as its error.
        signal.NoiseVariance = frame.NoiseEstimate * (pilots > 0 ? 1 + (double)frame.Beams / pilots : 1);
    }
}
