using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Tx;

/// <summary>Makes each antenna's samples: X = W S / sqrt(2), eq. (2), with S the Alamouti codeword of two symbols.</summary>
public sealed class AlamoutiTransmitter : IStage<Frame>
{
    /// <summary>Fills <see cref="Frame.Transmitted"/> with pilots and data, and measures its power.</summary>
    public void Process(Frame item)
    {
        Precoder precoder = item.Codebook[item.PrecoderIndex];
        ReadOnlyIqSpan symbols = item.Symbols;
        double energy = 0;
        for (int antenna = 0; antenna < precoder.Antennas; antenna++)
        {
            IqSpan samples = item.Transmitted[antenna];
            if (item.PilotCount > 0)
            {
                WritePilots(antenna, precoder.Antennas, samples[..item.PilotCount]);
            }

            energy += Encode(symbols, precoder, antenna, samples[item.PilotCount..]);
        }

        item.TransmitPower = energy / symbols.Length;
    }

    /// <summary>Writes one antenna's samples for an even number of symbols, and returns their energy.</summary>
    public static double Encode(ReadOnlyIqSpan symbols, Precoder precoder, int antenna, IqSpan samples)
    {
        Require.Even(symbols.Length);
        Require.Length(samples.Length, symbols.Length);
        var kernel = new Kernel(symbols, precoder[antenna, 0] * Math.Sqrt(0.5), precoder[antenna, 1] * Math.Sqrt(0.5), samples);
        Simd.Run(ref kernel, symbols.Length);
        return kernel.Energy.Total();
    }

    /// <summary>Writes one antenna's unprecoded pilots: a multiple of <paramref name="antennas"/> samples, two or more each.</summary>
    public static void WritePilots(int antenna, int antennas, IqSpan samples)
    {
        PilotPattern.Check(antennas, samples.Length);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)antenna, (uint)antennas, nameof(antenna));
        float amplitude = (float)PilotPattern.Amplitude(antennas);
        for (int slot = 0; slot < antennas; slot++)
        {
            samples.I[slot] = amplitude * PilotPattern.Sign(antenna, slot);
        }

        for (int done = antennas; done < samples.Length; done *= 2)
        {
            samples.I[..Math.Min(done, samples.Length - done)].CopyTo(samples.I[done..]);
        }

        samples.Q.Clear();
    }

    /// <summary>With s a lane's symbol and p its partner: even lanes send w0 s + w1 p, odd lanes w1 conj(p) - w0 conj(s).</summary>
    private ref struct Kernel(ReadOnlyIqSpan symbols, Complex w0, Complex w1, IqSpan samples) : IKernel
    {
        public ColumnSums Energy;
        private readonly ReadOnlyIqSpan symbols = symbols;
        private readonly IqSpan samples = samples;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to) where TV : struct, ILanes<TV>
        {
            ReadOnlySpan<float> inRe = symbols.I, inIm = symbols.Q;
            Span<float> outRe = samples.I, outIm = samples.Q;
            TV w0Re = TV.Of((float)w0.Real), w0Im = TV.Of((float)w0.Imaginary), w0MinusIm = TV.Of(-(float)w0.Imaginary);
            TV w1Re = TV.Of((float)w1.Real), w1Im = TV.Of((float)w1.Imaginary), w1MinusIm = TV.Of(-(float)w1.Imaginary);
            TV negateOdd = TV.Alternate(0f, -0f), energyRe = default, energyIm = default;
            for (int i = from; i < to; i += Simd.Row)
            {
                TV re = TV.Load(inRe, i), im = TV.Load(inIm, i);
                TV aRe = re ^ negateOdd, bRe = TV.SwapPairs(re), bIm = TV.SwapPairs(im) ^ negateOdd;
                TV xRe = TV.Fma(w1MinusIm, bIm, TV.Fma(w1Re, bRe, TV.Fma(w0MinusIm, im, w0Re * aRe)));
                TV xIm = TV.Fma(w1Re, bIm, TV.Fma(w1Im, bRe, TV.Fma(w0Re, im, w0Im * aRe)));
                TV.Store(xRe, outRe, i);
                TV.Store(xIm, outIm, i);
                energyRe = TV.Fma(xRe, xRe, energyRe);
                energyIm = TV.Fma(xIm, xIm, energyIm);
            }

            Energy.Add(energyRe + energyIm, from);
        }
    }
}
