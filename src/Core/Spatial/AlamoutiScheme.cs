using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink;

/// <summary>
/// The Alamouti code. A codeword's two elements may have slightly different channels, so the detector solves their
/// least-squares equations exactly where Alamouti's sums would leave crosstalk.
/// </summary>
/// <remarks>
/// With g and h the two beams' channels, a prime for the partner lane, and sums over the antennas:
/// z = Σ conj(g) y + h' conj(y') on even lanes and Σ conj(h') y' − g conj(y) on odd ones, a = Σ |g|² + |h'|², and
/// c = Σ conj(g) h − h' conj(g'), negated and conjugated on odd lanes. Then s = (a' z − c z') / (a a' − |c|²).
/// </remarks>
/// <param name="isPlain">Whether the first beam carries the symbols as they are, and the second is not sent.</param>
internal sealed class AlamoutiScheme(bool isPlain) : SpatialScheme("Alamouti", beams: 2, elements: 2, symbols: 2)
{
    /// <summary>For one transmit antenna.</summary>
    public static AlamoutiScheme Plain { get; } = new(isPlain: true);

    public override void Encode(ReadOnlyIqSpan symbols, IqBuffer beams)
    {
        Require.Even(symbols.Length);
        var kernel = new Codewords(symbols, beams[0][..symbols.Length], beams[1][..symbols.Length], isPlain);
        Simd.Run(ref kernel, symbols.Length);
    }

    public override void Detect(BeamSignal signal, Detection result)
    {
        CheckSizes(signal, result);
        Require.Even(signal.Length);
        var kernel = new Combiner(signal, isPlain, result.Symbols, result.Snrs);
        Simd.Run(ref kernel, signal.Length);
    }

    /// <summary>The rows of the codeword S: (s1, −conj s2) and (s2, conj s1).</summary>
    private readonly ref struct Codewords(ReadOnlyIqSpan symbols, IqSpan first, IqSpan second, bool isPlain) : IKernel
    {
        private readonly ReadOnlyIqSpan symbols = symbols;
        private readonly IqSpan first = first;
        private readonly IqSpan second = second;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            TV negateOdd = TV.Alternate(0f, isPlain ? 0f : -0f);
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

    private readonly ref struct Combiner(BeamSignal signal, bool isPlain, IqSpan symbols, Span<float> snrs) : IKernel
    {
        /// <summary>Stands in for a gain of zero, whose symbols come out as zero.</summary>
        private const float Tiny = 1e-30f;

        private readonly IqSpan symbols = symbols;
        private readonly Span<float> snrs = snrs;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            ReadOnlySpan<float> planes = signal.Rows.Planes;
            int plane = signal.Rows.PlaneStride,
                antennas = signal.ReceiveAntennas;
            TV negateOdd = TV.Alternate(0f, -0f),
                undoCode = TV.Alternate(0f, isPlain ? -0f : 0f),
                perNoise = TV.Of((float)(1 / signal.FlooredNoise));
            for (int i = from; i < to; i += Simd.Row)
            {
                TV zRe = default,
                    zIm = default,
                    cRe = default,
                    cIm = default,
                    own = default;
                for (int antenna = 0, at = i; antenna < antennas; antenna++, at += 6 * plane)
                {
                    TV yRe = TV.Load(planes, at),
                        yIm = TV.Load(planes, at + plane),
                        gRe = TV.Load(planes, at + 2 * plane),
                        gIm = TV.Load(planes, at + 3 * plane),
                        hRe = TV.Load(planes, at + 4 * plane),
                        hIm = TV.Load(planes, at + 5 * plane),
                        crossRe = TV.Fma(gRe, hRe, gIm * hIm),
                        crossIm = gRe * hIm - gIm * hRe;
                    zRe += (TV.Fma(gRe, yRe, gIm * yIm) ^ negateOdd) + TV.SwapPairs(TV.Fma(hRe, yRe, hIm * yIm));
                    zIm += gRe * yIm - gIm * yRe - (TV.SwapPairs(hRe * yIm - hIm * yRe) ^ negateOdd);
                    cRe += (crossRe - TV.SwapPairs(crossRe)) ^ negateOdd;
                    cIm += crossIm - TV.SwapPairs(crossIm);
                    own += TV.Fma(gRe, gRe, gIm * gIm) + TV.SwapPairs(TV.Fma(hRe, hRe, hIm * hIm));
                }

                // Dividing by a' first keeps every term within the range of a float.
                TV perPartner = TV.Of(1) / (TV.SwapPairs(own) + TV.Of(Tiny)),
                    leakRe = cRe * perPartner,
                    leakIm = cIm * perPartner,
                    gain = Simd.Abs(own - TV.Fma(leakRe, cRe, leakIm * cIm)),
                    perGain = TV.Of(1) / (gain + TV.Of(Tiny)),
                    otherRe = TV.SwapPairs(zRe),
                    otherIm = TV.SwapPairs(zIm);
                TV.Store(((TV.Fma(leakIm, otherIm, zRe) - leakRe * otherRe) * perGain) ^ undoCode, symbols.I, i);
                TV.Store((zIm - TV.Fma(leakRe, otherIm, leakIm * otherRe)) * perGain, symbols.Q, i);
                TV.Store(gain * perNoise, snrs, i);
            }
        }
    }
}
