using System.Runtime.CompilerServices;

namespace GhcLink.Vectors;

/// <summary>Max-log ratios ln P(0) / P(1) for symbols of <see cref="GrayMapping{TV, TOrder}"/>.</summary>
internal static class SoftBits
{
    /// <summary>Keeps the ratios finite when there is no noise at all.</summary>
    private const double MaxSnr = 1e20;

    public static void Decide(ReadOnlyIqSpan symbols, Constellation constellation, double snr, Span<float> llrs)
    {
        Require.Length(llrs.Length, checked(symbols.Length * constellation.BitsPerSymbol));
        double unit = constellation.Unit,
            weight = unit * unit * Math.Min(Require.Within(snr, 0, double.PositiveInfinity), MaxSnr);
        var kernel = new SoftKernel(symbols, (float)(1 / unit), (float)weight, llrs, stackalloc float[8 * Simd.Row]);
        Qam.Run(ref kernel, constellation, symbols.Length);
    }

    /// <summary>
    /// Folding an axis as the hard decision does puts a bit's nearest boundary at zero. The nearest point across
    /// it is then |x| + 1 away, and the nearest point of all is the same for every bit.
    /// </summary>
    private readonly ref struct SoftKernel(
        ReadOnlyIqSpan symbols,
        float toLevels,
        float weight,
        Span<float> llrs,
        Span<float> byBit
    ) : IQamKernel
    {
        private readonly ReadOnlyIqSpan symbols = symbols;
        private readonly Span<float> llrs = llrs;
        private readonly Span<float> byBit = byBit;

        [MethodImpl(Simd.Loop)]
        public void Run<TV, TOrder>(int from, int to)
            where TV : struct, ILanes<TV>
            where TOrder : struct, IQamOrder
        {
            for (int i = from; i < to; i += Simd.Row)
            {
                Axis<TV, TOrder>(TV.Load(symbols.I, i) * TV.Of(toLevels), firstBit: 0);
                Axis<TV, TOrder>(TV.Load(symbols.Q, i) * TV.Of(toLevels), firstBit: 1);
                int lanes = Math.Min(TV.Count, to - i);
                Span<float> bySymbol = llrs.Slice(i * TOrder.Bits, lanes * TOrder.Bits);
                for (int lane = 0; lane < lanes; lane++)
                {
                    for (int bit = 0; bit < TOrder.Bits; bit++)
                    {
                        bySymbol[lane * TOrder.Bits + bit] = byBit[bit * Simd.Row + lane];
                    }
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private void Axis<TV, TOrder>(TV level, int firstBit)
            where TV : struct, ILanes<TV>
            where TOrder : struct, IQamOrder
        {
            TV nearest = level;
            for (int fold = 1 << (TOrder.Bits / 2 - 1); fold >= 1; fold /= 2)
            {
                nearest = TV.Of(fold) - Simd.Abs(nearest);
            }

            for (int bit = firstBit, fold = 1 << (TOrder.Bits / 2 - 1); bit < TOrder.Bits; bit += 2, fold /= 2)
            {
                TV across = Simd.Abs(level) + TV.Of(1);
                TV size = Simd.Abs((across - nearest) * (across + nearest) * TV.Of(weight));
                TV.Store(size | (level & TV.OfBits(Simd.SignBit)), byBit, bit * Simd.Row);
                level = TV.Of(fold) - Simd.Abs(level);
            }
        }
    }
}
