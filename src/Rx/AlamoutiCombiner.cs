using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>Recovers the two symbols of each Alamouti codeword from its two received samples.</summary>
public static class AlamoutiCombiner
{
    /// <summary>
    /// Below this the weights would overflow a float; the symbols are then unknown, and given as zero.
    /// </summary>
    internal const double MinGain = 1e-30;

    /// <summary>
    /// Writes unbiased symbol estimates for an even number of samples and returns the gain ||hᵀW||² / 2.
    /// Their noise variance is N0 over that gain.
    /// </summary>
    public static double Combine(
        ReadOnlyIqSpan received,
        ReadOnlySpan<Complex> channel,
        Precoder precoder,
        IqSpan symbols
    )
    {
        Require.Even(received.Length);
        Require.Length(symbols.Length, received.Length);
        (Complex g0, Complex g1) = precoder.EffectiveChannel(channel);
        double gain = (g0.Power() + g1.Power()) / 2,
            scale = gain > MinGain ? Math.Sqrt(0.5) / gain : 0;
        var kernel = new Kernel(received, g0 * scale, g1 * scale, symbols);
        Simd.Run(ref kernel, received.Length);
        return gain;
    }

    /// <summary>
    /// With y a lane's sample and p its partner: even lanes give conj(g0) y + g1 conj(p), odd conj(g1) p - g0 conj(y).
    /// </summary>
    private readonly ref struct Kernel(ReadOnlyIqSpan received, Complex g0, Complex g1, IqSpan symbols) : IKernel
    {
        private readonly ReadOnlyIqSpan received = received;
        private readonly IqSpan symbols = symbols;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            ReadOnlySpan<float> inRe = received.I,
                inIm = received.Q;
            Span<float> outRe = symbols.I,
                outIm = symbols.Q;
            float a = (float)g0.Real,
                b = (float)g0.Imaginary,
                c = (float)g1.Real,
                d = (float)g1.Imaginary;
            TV reFromRe = TV.Alternate(a, -a),
                reFromIm = TV.Alternate(b, -b),
                imFromRe = TV.Of(-b),
                imFromIm = TV.Of(a);
            TV reFromPartnerRe = TV.Of(c),
                reFromPartnerIm = TV.Of(d);
            TV imFromPartnerRe = TV.Alternate(d, -d),
                imFromPartnerIm = TV.Alternate(-c, c);
            for (int i = from; i < to; i += Simd.Row)
            {
                TV re = TV.Load(inRe, i),
                    im = TV.Load(inIm, i),
                    partnerRe = TV.SwapPairs(re),
                    partnerIm = TV.SwapPairs(im);
                TV ownRe = TV.Fma(reFromIm, im, reFromRe * re),
                    ownIm = TV.Fma(imFromIm, im, imFromRe * re);
                TV.Store(TV.Fma(reFromPartnerIm, partnerIm, TV.Fma(reFromPartnerRe, partnerRe, ownRe)), outRe, i);
                TV.Store(TV.Fma(imFromPartnerIm, partnerIm, TV.Fma(imFromPartnerRe, partnerRe, ownIm)), outIm, i);
            }
        }
    }
}
