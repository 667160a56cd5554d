using GhcLink.Vectors;

namespace GhcLink.Tx;

/// <summary>
/// Makes each antenna's samples of a single-carrier frame with layers or a scheme: the sounding if there is any, the
/// precoded pilots of each beam, and then the data.
/// </summary>
public sealed class SingleCarrierTransmitter : IStatelessStage<Frame>
{
    private readonly Pool<IqBuffer?[]> spare = new();

    /// <summary>Fills <see cref="Frame.Transmitted"/>, and measures its power.</summary>
    /// <exception cref="InvalidOperationException">The frame is a slot, or has no layers or scheme.</exception>
    public void Process(Frame item)
    {
        item.CheckWaveform(ofdm: false, "use an OfdmTransmitter");
        item.CheckPilots(precoded: true, "use an AlamoutiTransmitter");
        item.CheckOrder(item.Has(FrameParts.Symbols), "Put a QamMapper before the SingleCarrierTransmitter.");
        IqBuffer sent = item.Mark(FrameParts.Transmitted).Buffers.Transmitted;
        IqBuffer?[] byBeams = spare.Take() ?? new IqBuffer[SpatialScheme.MaxBeams + 1];
        ref IqBuffer? beams = ref byBeams[item.Beams];
        beams = beams?.Length == sent.Length ? beams : new IqBuffer(sent.Length, item.Beams);

        sent.Clear(0, item.PilotCount);
        int sounding = item.Shape.PilotsPerAntenna * item.SoundedAntennas,
            pilots = item.Shape.PilotsPerAntenna * PilotPattern.RowsFor(item.Beams);
        for (int antenna = 0; sounding > 0 && antenna < sent.Streams; antenna++)
        {
            AlamoutiTransmitter.WritePilots(antenna, sent.Streams, sent[antenna][..sounding]);
        }

        WritePilots(beams, pilots);
        Precode(beams, item.Weights, sent, sounding, pilots);
        item.Scheme.Encode(item.Buffers.Symbols, beams);
        Precode(beams, item.Weights, sent, item.PilotCount, item.DataElements);
        item.TransmitPower = RadiatedPower.Of(item);
        spare.GiveBack(byBeams);
    }

    private static void WritePilots(IqBuffer beams, int count)
    {
        beams.Clear(0, count);
        for (int beam = 0; beam < beams.Streams; beam++)
        {
            Span<float> samples = beams[beam].I[..count];
            for (int n = 0; n < count; n++)
            {
                samples[n] = BaseMatrices.Sylvester(beam, n);
            }
        }
    }

    private static void Precode(IqBuffer beams, Precoder precoder, IqBuffer antennas, int start, int count)
    {
        double share = Math.Sqrt(1.0 / beams.Streams);
        for (int antenna = 0; antenna < antennas.Streams; antenna++)
        {
            IqSpan samples = antennas[antenna].Slice(start, count);
            for (int beam = 0; beam < beams.Streams; beam++)
            {
                IqMath.Scale(share * precoder[antenna, beam], beams[beam], samples, add: beam > 0);
            }
        }
    }
}
