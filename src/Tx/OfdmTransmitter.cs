using GhcLink.Vectors;

namespace GhcLink.Tx;

/// <summary>
/// Makes each antenna's samples of an OFDM slot, at unit power in all: the frame's scheme on neighbouring subcarriers,
/// the precoders, pilots, the inverse transform and the cyclic prefix.
/// </summary>
public sealed class OfdmTransmitter : IStatelessStage<Frame>
{
    private readonly Pool<Workspace> workspaces = new();

    /// <summary>Fills <see cref="Frame.Transmitted"/>, and measures its power.</summary>
    /// <exception cref="InvalidOperationException">The frame is not an OFDM slot.</exception>
    public void Process(Frame item)
    {
        item.CheckWaveform(ofdm: true, "use an AlamoutiTransmitter");
        item.CheckOrder(item.Has(FrameParts.Symbols), "Put a QamMapper before the OfdmTransmitter.");
        item.Mark(FrameParts.Transmitted);
        OfdmFormat format = item.Shape.Ofdm!;
        int antennas = item.NamedCodebook.Antennas;
        Workspace workspace =
            workspaces.Take() is Workspace idle && idle.Fits(format, antennas) ? idle : new(format, antennas);
        item.TransmitPower = workspace.Send(item) / format.SlotSamples;
        workspaces.GiveBack(workspace);
    }

    private sealed class Workspace(OfdmFormat format, int antennas)
    {
        private readonly SymbolModulator modulator = new(format);
        private readonly SubcarrierWeights weights = new(format, antennas);
        private readonly IqBuffer pilots = SlotPilots.Create(format, conjugate: false);

        /// <summary>A symbol on each beam, for each number of beams.</summary>
        private readonly IqBuffer?[] byBeams = new IqBuffer[SpatialScheme.MaxBeams + 1];
        private readonly IqBuffer onAntenna = new(format.Subcarriers);

        public bool Fits(OfdmFormat other, int otherAntennas) => (other, otherAntennas) == (format, antennas);

        /// <summary>Returns the slot's energy.</summary>
        public double Send(Frame frame)
        {
            weights.Fill(frame);
            SpatialScheme scheme = frame.Scheme;
            SlotSounding sounding = frame.Sounding;
            IqBuffer beams = byBeams[scheme.Beams] ??= new(format.Subcarriers, scheme.Beams);
            double energy = 0;
            for (int symbol = 0, sent = 0; symbol < OfdmFormat.Symbols; symbol++)
            {
                bool isPilot = OfdmFormat.IsPilot(symbol);
                if (!isPilot)
                {
                    int count = scheme.SymbolsIn(sounding.DataIn(symbol, format));
                    scheme.Encode(frame.Buffers.Symbols.Slice(sent, count), beams);
                    sent += count;
                    sounding.Spread(symbol, beams);
                }

                for (int beam = 0; isPilot && frame.Shape.HasPrecodedPilots && beam < beams.Streams; beam++)
                {
                    WritePilots(symbol, beam, beams.Streams, MathF.Sqrt(beams.Streams), beams[beam]);
                }

                for (int antenna = 0; antenna < antennas; antenna++)
                {
                    IqSpan subcarriers =
                        isPilot && !frame.Shape.HasPrecodedPilots
                            ? WritePilots(symbol, antenna, antennas, amplitude: 1, onAntenna[0])
                        : frame.NamedCodebook.IsPlain ? beams[0]
                        : Precoded(beams, antenna);
                    if (sounding.IsIn(symbol) && sounding.SymbolOf(antenna) == symbol)
                    {
                        AddSounding(antenna, subcarriers);
                    }

                    energy += modulator.Modulate(
                        subcarriers,
                        frame.Buffers.Transmitted[antenna][format.StartOf(symbol)..],
                        format.PrefixOf(symbol)
                    );
                }
            }

            return energy;
        }

        /// <summary>The ports, which are antennas or beams, take the subcarriers in turn.</summary>
        private IqSpan WritePilots(int symbol, int port, int ports, float amplitude, IqSpan own)
        {
            IqSpan all = pilots[symbol == OfdmFormat.FirstPilot ? 0 : 1];
            own.Clear();
            for (int k = port; k < own.Length; k += ports)
            {
                own.I[k] = amplitude * all.I[k];
                own.Q[k] = amplitude * all.Q[k];
            }

            return own;
        }

        private void AddSounding(int antenna, IqSpan own)
        {
            for (int k = SlotSounding.SubcarrierOf(antenna); k < own.Length; k += OfdmFormat.BlockSubcarriers)
            {
                own[k] = pilots[0][k];
            }
        }

        private IqSpan Precoded(IqBuffer beams, int antenna)
        {
            for (int beam = 0; beam < beams.Streams; beam++)
            {
                IqMath.Multiply(weights[antenna, beam], beams[beam], onAntenna[0], add: beam > 0);
            }

            return onAntenna[0];
        }
    }
}
