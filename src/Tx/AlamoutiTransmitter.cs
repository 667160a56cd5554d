using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Tx;

/// <summary>
/// Makes each antenna's samples: X = W S / sqrt(2), eq. (2), with S the Alamouti codeword of two symbols.
/// </summary>
public sealed class AlamoutiTransmitter : IStatelessStage<Frame>
{
    /// <summary>Fills <see cref="Frame.Transmitted"/> with pilots and data, and measures its power.</summary>
    public void Process(Frame item)
    {
        item.CheckWaveform(ofdm: false, "use an OfdmTransmitter");
        item.CheckPilots(precoded: false, "use a SingleCarrierTransmitter");
        item.CheckOrder(item.Has(FrameParts.Symbols), "Put a QamMapper before the AlamoutiTransmitter.");
        IqBuffer sent = item.Mark(FrameParts.Transmitted).Buffers.Transmitted;
        for (int antenna = 0; item.PilotCount > 0 && antenna < sent.Streams; antenna++)
        {
            WritePilots(antenna, sent.Streams, sent[antenna][..item.PilotCount]);
        }

        if (item.NamedCodebook.IsPlain)
        {
            sent[0][item.PilotCount..].CopyFrom(item.Buffers.Symbols);
            item.TransmitPower = RadiatedPower.Of(item);
            return;
        }

        item.TransmitPower = Encode(item.Buffers.Symbols, item.Weights, sent, item.PilotCount) / item.SymbolCount;
    }

    /// <summary>
    /// Writes a sample on every antenna for each of an even number of symbols, from <paramref name="start"/> on, and
    /// returns their energy.
    /// </summary>
    public static double Encode(ReadOnlyIqSpan symbols, Precoder precoder, IqBuffer antennas, int start = 0)
    {
        Require.Even(symbols.Length);
        Require.Length(antennas.Streams, precoder.Antennas);
        Require.Length(precoder.Beams, 2);
        var kernel = new Kernel(symbols, precoder, antennas, start);
        Simd.Run(ref kernel, symbols.Length);
        return kernel.Energy.Total();
    }

    /// <summary>
    /// Writes one antenna's unprecoded pilots: a multiple of <paramref name="antennas"/> samples, two or more each.
    /// </summary>
    public static void WritePilots(int antenna, int antennas, IqSpan samples)
    {
        PilotPattern.Check(antennas, samples.Length);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)antenna, (uint)antennas, nameof(antenna));
        float amplitude = (float)PilotPattern.Amplitude(antennas);
        for (int slot = 0; slot < antennas; slot++)
        {
            samples.I[slot] = amplitude * BaseMatrices.Sylvester(antenna, slot);
        }

        for (int done = antennas; done < samples.Length; done *= 2)
        {
            samples.I[..Math.Min(done, samples.Length - done)].CopyTo(samples.I[done..]);
        }

        samples.Q.Clear();
    }

    /// <summary>
    /// With s a lane's symbol and p its partner: even lanes send w0 s + w1 p, odd lanes w1 conj(p) - w0 conj(s).
    /// </summary>
    private ref struct Kernel(ReadOnlyIqSpan symbols, Precoder precoder, IqBuffer antennas, int start) : IKernel
    {
        private const double HalfPower = 0.70710678118654752;

        public ColumnSums Energy;
        private readonly ReadOnlyIqSpan symbols = symbols;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            ReadOnlySpan<float> inRe = symbols.I,
                inIm = symbols.Q;
            ReadOnlySpan<Complex> w0 = precoder.FirstColumn,
                w1 = precoder.SecondColumn;
            TV negateOdd = TV.Alternate(0f, -0f),
                energyRe = default,
                energyIm = default;
            for (int k = 0; k < w0.Length; k++)
            {
                IqSpan samples = antennas[k].Slice(start, inRe.Length);
                Span<float> outRe = samples.I,
                    outIm = samples.Q;
                TV w0Re = TV.Of((float)(HalfPower * w0[k].Real)),
                    w0Im = TV.Of((float)(HalfPower * w0[k].Imaginary));
                TV w1Re = TV.Of((float)(HalfPower * w1[k].Real)),
                    w1Im = TV.Of((float)(HalfPower * w1[k].Imaginary));
                TV w0MinusIm = w0Im ^ TV.Of(-0f),
                    w1MinusIm = w1Im ^ TV.Of(-0f);
                bool complex = w0[k].Imaginary != 0 || w1[k].Imaginary != 0;
                for (int i = from; i < to; i += Simd.Row)
                {
                    TV re = TV.Load(inRe, i),
                        aIm = TV.Load(inIm, i);
                    TV aRe = re ^ negateOdd,
                        bRe = TV.SwapPairs(re),
                        bIm = TV.SwapPairs(aIm) ^ negateOdd;
                    TV xRe = TV.Fma(w1Re, bRe, w0Re * aRe),
                        xIm = TV.Fma(w1Re, bIm, w0Re * aIm);
                    if (complex)
                    {
                        xRe = TV.Fma(w1MinusIm, bIm, TV.Fma(w0MinusIm, aIm, xRe));
                        xIm = TV.Fma(w1Im, bRe, TV.Fma(w0Im, aRe, xIm));
                    }

                    TV.Store(xRe, outRe, i);
                    TV.Store(xIm, outIm, i);
                    energyRe = TV.Fma(xRe, xRe, energyRe);
                    energyIm = TV.Fma(xIm, xIm, energyIm);
                }
            }

            Energy.Add(energyRe + energyIm, from);
        }
    }
}
