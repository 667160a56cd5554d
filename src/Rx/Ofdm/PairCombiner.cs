using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Recovers the two symbols of each pair of subcarriers from every receive antenna. The two subcarriers have slightly
/// different channels, so it solves the pair's least-squares equations exactly where Alamouti's sums would leave
/// crosstalk.
/// </summary>
/// <remarks>
/// With g and h the two streams' channels, a prime for the partner lane, and sums over the antennas:
/// z = Σ conj(g) y + h' conj(y') on even lanes and Σ conj(h') y' − g conj(y) on odd ones, a = Σ |g|² + |h'|², and
/// c = Σ conj(g) h − h' conj(g'), negated and conjugated on odd lanes. Then s = (a' z − c z') / (a a' − |c|²).
/// </remarks>
internal sealed class PairCombiner(int subcarriers)
{
    /// <summary>z, c, and a in the I plane of the last.</summary>
    private readonly IqBuffer sums = new(subcarriers, 3);

    public void Add(ReadOnlyIqSpan received, ReadOnlyIqSpan firstStream, ReadOnlyIqSpan secondStream, bool first)
    {
        if (first)
        {
            sums.Clear(0, subcarriers);
        }

        var kernel = new Gather(received[..subcarriers], firstStream[..subcarriers], secondStream[..subcarriers], sums);
        Simd.Run(ref kernel, subcarriers);
    }

    /// <summary>Writes unbiased symbols and their SNRs.</summary>
    /// <param name="noise">The variance on a subcarrier.</param>
    /// <param name="plain">Whether the odd subcarriers were sent as they are, and not as the code has them.</param>
    /// <param name="symbols">One for each subcarrier.</param>
    /// <param name="snrs">The same.</param>
    public void Solve(double noise, bool plain, IqSpan symbols, Span<float> snrs)
    {
        // The floor keeps the SNRs finite when there is no noise at all.
        var kernel = new Divide(
            sums,
            (float)(1 / Math.Max(noise, 1e-20)),
            plain,
            symbols[..subcarriers],
            snrs[..subcarriers]
        );
        Simd.Run(ref kernel, subcarriers);
    }

    private readonly ref struct Gather(ReadOnlyIqSpan y, ReadOnlyIqSpan g, ReadOnlyIqSpan h, IqBuffer sums) : IKernel
    {
        private readonly ReadOnlyIqSpan y = y;
        private readonly ReadOnlyIqSpan g = g;
        private readonly ReadOnlyIqSpan h = h;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            IqSpan z = sums[0],
                c = sums[1];
            Span<float> a = sums[2].I;
            TV negateOdd = TV.Alternate(0f, -0f);
            for (int i = from; i < to; i += Simd.Row)
            {
                TV yRe = TV.Load(y.I, i),
                    yIm = TV.Load(y.Q, i),
                    gRe = TV.Load(g.I, i),
                    gIm = TV.Load(g.Q, i),
                    hRe = TV.Load(h.I, i),
                    hIm = TV.Load(h.Q, i);

                // conj(g) y, and conj(h) y of the partner.
                TV ownRe = TV.Fma(gRe, yRe, gIm * yIm),
                    ownIm = gRe * yIm - gIm * yRe,
                    otherRe = TV.SwapPairs(TV.Fma(hRe, yRe, hIm * yIm)),
                    otherIm = TV.SwapPairs(hRe * yIm - hIm * yRe);
                TV.Store(TV.Load(z.I, i) + ((ownRe ^ negateOdd) + otherRe), z.I, i);
                TV.Store(TV.Load(z.Q, i) + (ownIm - (otherIm ^ negateOdd)), z.Q, i);
                TV crossRe = TV.Fma(gRe, hRe, gIm * hIm),
                    crossIm = gRe * hIm - gIm * hRe;
                TV.Store(TV.Load(c.I, i) + ((crossRe - TV.SwapPairs(crossRe)) ^ negateOdd), c.I, i);
                TV.Store(TV.Load(c.Q, i) + (crossIm - TV.SwapPairs(crossIm)), c.Q, i);
                TV gain = TV.Fma(gRe, gRe, gIm * gIm) + TV.SwapPairs(TV.Fma(hRe, hRe, hIm * hIm));
                TV.Store(TV.Load(a, i) + gain, a, i);
            }
        }
    }

    private readonly ref struct Divide(IqBuffer sums, float perNoise, bool plain, IqSpan symbols, Span<float> snrs)
        : IKernel
    {
        /// <summary>Stands in for a gain of zero, whose symbols come out as zero.</summary>
        private const float Tiny = 1e-30f;

        private readonly IqSpan symbols = symbols;
        private readonly Span<float> snrs = snrs;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            IqSpan z = sums[0],
                c = sums[1];
            Span<float> a = sums[2].I;
            TV undoCode = TV.Alternate(0f, plain ? -0f : 0f);
            for (int i = from; i < to; i += Simd.Row)
            {
                // Dividing by a' first keeps every term within the range of a float.
                TV own = TV.Load(a, i),
                    perPartner = TV.Of(1) / (TV.SwapPairs(own) + TV.Of(Tiny)),
                    cRe = TV.Load(c.I, i),
                    cIm = TV.Load(c.Q, i),
                    leakRe = cRe * perPartner,
                    leakIm = cIm * perPartner,
                    gain = Simd.Abs(own - TV.Fma(leakRe, cRe, leakIm * cIm)),
                    perGain = TV.Of(1) / (gain + TV.Of(Tiny)),
                    zRe = TV.Load(z.I, i),
                    zIm = TV.Load(z.Q, i),
                    otherRe = TV.SwapPairs(zRe),
                    otherIm = TV.SwapPairs(zIm);
                TV.Store(((TV.Fma(leakIm, otherIm, zRe) - leakRe * otherRe) * perGain) ^ undoCode, symbols.I, i);
                TV.Store((zIm - TV.Fma(leakRe, otherIm, leakIm * otherRe)) * perGain, symbols.Q, i);
                TV.Store(gain * TV.Of(perNoise), snrs, i);
            }
        }
    }
}
