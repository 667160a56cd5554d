using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Tx;

/// <summary>
/// Makes each antenna's samples of an OFDM slot, at unit power in all: precoded Alamouti codewords on pairs of
/// neighbouring subcarriers, pilots, the inverse transform and the cyclic prefix.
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

        /// <summary>The two Alamouti streams of a symbol, and what one antenna sends.</summary>
        private readonly IqBuffer rows = new(format.Subcarriers, 3);

        public bool Fits(OfdmFormat other, int otherAntennas) => (other, otherAntennas) == (format, antennas);

        /// <summary>Returns the slot's energy.</summary>
        public double Send(Frame frame)
        {
            weights.Fill(frame);
            double energy = 0;
            for (int symbol = 0; symbol < OfdmFormat.Symbols; symbol++)
            {
                bool isPilot = OfdmFormat.IsPilot(symbol),
                    isPlain = frame.NamedCodebook.IsPlain;
                IqSpan data = isPilot
                    ? default
                    : frame.Buffers.Symbols.Slice(OfdmFormat.DataRow(symbol) * rows.Length, rows.Length);
                if (!isPilot && !isPlain)
                {
                    var kernel = new Codewords(data, rows[0], rows[1]);
                    Simd.Run(ref kernel, data.Length);
                }

                for (int antenna = 0; antenna < antennas; antenna++)
                {
                    ReadOnlyIqSpan subcarriers =
                        isPilot ? PilotsOf(antenna, symbol)
                        : isPlain ? data
                        : Precoded(antenna);
                    energy += modulator.Modulate(
                        subcarriers,
                        frame.Buffers.Transmitted[antenna][format.StartOf(symbol)..],
                        format.PrefixOf(symbol)
                    );
                }
            }

            return energy;
        }

        private IqSpan PilotsOf(int antenna, int symbol)
        {
            IqSpan all = pilots[symbol == OfdmFormat.FirstPilot ? 0 : 1],
                own = rows[2];
            own.Clear();
            for (int k = antenna; k < own.Length; k += antennas)
            {
                (own.I[k], own.Q[k]) = (all.I[k], all.Q[k]);
            }

            return own;
        }

        private IqSpan Precoded(int antenna)
        {
            IqMath.Multiply(weights[antenna, 0], rows[0], rows[2]);
            IqMath.Multiply(weights[antenna, 1], rows[1], rows[2], add: true);
            return rows[2];
        }
    }

    /// <summary>The rows of the codeword S: (s1, −conj s2) and (s2, conj s1).</summary>
    private readonly ref struct Codewords(ReadOnlyIqSpan symbols, IqSpan first, IqSpan second) : IKernel
    {
        private readonly ReadOnlyIqSpan symbols = symbols;
        private readonly IqSpan first = first;
        private readonly IqSpan second = second;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            TV negateOdd = TV.Alternate(0f, -0f);
            for (int i = from; i < to; i += Simd.Row)
            {
                TV re = TV.Load(symbols.I, i),
                    im = TV.Load(symbols.Q, i);
                TV.Store(re ^ negateOdd, first.I, i);
                TV.Store(im, first.Q, i);
                TV.Store(TV.SwapPairs(re), second.I, i);
                TV.Store(TV.SwapPairs(im) ^ negateOdd, second.Q, i);
            }
        }
    }
}
