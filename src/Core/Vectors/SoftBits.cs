using System.Runtime.CompilerServices;

namespace GhcLink.Vectors;

/// <summary>Max-log ratios ln P(0) / P(1) for symbols of <see cref="GrayMapping{TV, TOrder}"/>.</summary>
internal static class SoftBits
{
    /// <summary>Keeps the ratios finite when there is no noise at all.</summary>
    private const double MaxSnr = 1e20;

    /// <summary>
    /// For 2, 4, 6 and 8 bits to a symbol: the symbol that each of a row's ratios is of, and then for each fold a mask
    /// of the ratios that come after it.
    /// </summary>
    private static readonly float[][] Layouts =
    [
        .. from bits in (int[])[2, 4, 6, 8]
        select (
            from part in Enumerable.Range(0, bits / 2)
            from ratio in Enumerable.Range(0, bits * Simd.Row)
            select BitConverter.Int32BitsToSingle(
                part == 0 ? ratio / bits
                : ratio % bits / 2 >= part ? -1
                : 0
            )
        ).ToArray(),
    ];

    public static void Decide(ReadOnlyIqSpan symbols, Constellation constellation, double snr, Span<float> llrs)
    {
        Require.Length(llrs.Length, checked(symbols.Length * constellation.BitsPerSymbol));
        double unit = constellation.Unit,
            weight = unit * unit * Math.Min(Require.Within(snr, 0, double.PositiveInfinity), MaxSnr);
        var kernel = new SoftKernel(symbols, (float)(1 / unit), (float)weight, [], llrs);
        Qam.Run(ref kernel, constellation, symbols.Length);
    }

    /// <summary>With a finite SNR for each symbol.</summary>
    public static void Decide(
        ReadOnlyIqSpan symbols,
        Constellation constellation,
        ReadOnlySpan<float> snrs,
        Span<float> llrs
    )
    {
        Require.Length(llrs.Length, checked(symbols.Length * constellation.BitsPerSymbol));
        Require.Length(snrs.Length, symbols.Length);
        double unit = constellation.Unit;
        var kernel = new SoftKernel(symbols, (float)(1 / unit), (float)(unit * unit), snrs, llrs);
        Qam.Run(ref kernel, constellation, symbols.Length);
    }

    /// <summary>
    /// Folding an axis as the hard decision does puts a bit's nearest boundary at zero. The nearest point across
    /// it is then |x| + 1 away, and the nearest point of all is the same for every bit. Each lane works out one
    /// ratio, so they come out in the order that they were sent.
    /// </summary>
    private readonly ref struct SoftKernel(
        ReadOnlyIqSpan symbols,
        float toLevels,
        float weight,
        ReadOnlySpan<float> snrs,
        Span<float> llrs
    ) : IQamKernel
    {
        private readonly ReadOnlyIqSpan symbols = symbols;
        private readonly ReadOnlySpan<float> snrs = snrs;
        private readonly Span<float> llrs = llrs;

        [MethodImpl(Simd.Loop)]
        public void Run<TV, TOrder>(int from, int to)
            where TV : struct, ILanes<TV>
            where TOrder : struct, IQamOrder
        {
            ReadOnlySpan<float> layout = Layouts[TOrder.Bits / 2 - 1],
                inRe = symbols.I,
                inIm = symbols.Q;
            Span<float> ratios = llrs;
            TV isQ = TV.Alternate(0, BitConverter.Int32BitsToSingle(-1)),
                scale = TV.Of(toLevels);
            for (int i = from; i < to; i += Simd.Row)
            {
                TV re = TV.Load(inRe, i) * scale,
                    im = TV.Load(inIm, i) * scale,
                    sure = snrs.IsEmpty ? TV.Of(weight) : TV.Load(snrs, i) * TV.Of(weight);
                for (int first = 0; first < TOrder.Bits * TV.Count; first += TV.Count)
                {
                    TV picks = TV.Load(layout, first),
                        nearest = TV.Blend(isQ, TV.PickLanes(im, picks), TV.PickLanes(re, picks)),
                        level = nearest;
                    for (int part = 1; part < TOrder.Bits / 2; part++)
                    {
                        nearest = TV.Of((1 << TOrder.Bits / 2) >> part) - Simd.Abs(nearest);
                        level = TV.Blend(TV.Load(layout, part * TOrder.Bits * Simd.Row + first), nearest, level);
                    }

                    nearest = TV.Of(1) - Simd.Abs(nearest);
                    TV across = Simd.Abs(level) + TV.Of(1),
                        size = (across - nearest) * (across + nearest) * TV.PickLanes(sure, picks);
                    TV.Store(TV.Blend(TV.OfBits(Simd.SignBit), level, size), ratios, i * TOrder.Bits + first);
                }
            }
        }
    }
}
