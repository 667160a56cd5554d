using System.Runtime.CompilerServices;

namespace GhcLink.Vectors;

/// <summary>
/// <see cref="WeightedRows"/> with a stride of 1, to the same bits, for whole rows of taps. It is faster on AVX-512,
/// where it loads each row of samples once.
/// </summary>
internal readonly ref struct FirFilter(ReadOnlySpan<float> taps, ReadOnlySpan<float> samples, Span<float> sum) : IKernel
{
    private readonly ReadOnlySpan<float> taps = taps;
    private readonly ReadOnlySpan<float> samples = samples[..(taps.Length + sum.Length)];
    private readonly Span<float> sum = sum;

    /// <summary>There must be as many more samples than sums as there are taps.</summary>
    public static void Apply(ReadOnlySpan<float> taps, ReadOnlySpan<float> samples, Span<float> sum)
    {
        var kernel = new FirFilter(taps, samples, sum);
        Simd.Run(ref kernel, sum.Length);
    }

    /// <summary>The taps of a row are written out, since each shift must be a constant.</summary>
    [MethodImpl(Simd.Loop)]
    public void Run<TV>(int from, int to)
        where TV : struct, ILanes<TV>
    {
        ReadOnlySpan<float> all = taps,
            x = samples;
        for (int i = from; i < to; i += Simd.Row)
        {
            TV a = default,
                b = default,
                c = default,
                d = default;
            for (int first = 0, at = i; first < all.Length; first += Simd.Row, at += Simd.Row)
            {
                ReadOnlySpan<float> w = all.Slice(first, Simd.Row);
                TV row = TV.Load(x, at),
                    next = TV.Load(x, at + Simd.Row);
                a = TV.Fma(TV.Of(w[0]), TV.LoadBetween(x, at, row, next, 0), a);
                b = TV.Fma(TV.Of(w[1]), TV.LoadBetween(x, at, row, next, 1), b);
                c = TV.Fma(TV.Of(w[2]), TV.LoadBetween(x, at, row, next, 2), c);
                d = TV.Fma(TV.Of(w[3]), TV.LoadBetween(x, at, row, next, 3), d);
                a = TV.Fma(TV.Of(w[4]), TV.LoadBetween(x, at, row, next, 4), a);
                b = TV.Fma(TV.Of(w[5]), TV.LoadBetween(x, at, row, next, 5), b);
                c = TV.Fma(TV.Of(w[6]), TV.LoadBetween(x, at, row, next, 6), c);
                d = TV.Fma(TV.Of(w[7]), TV.LoadBetween(x, at, row, next, 7), d);
                a = TV.Fma(TV.Of(w[8]), TV.LoadBetween(x, at, row, next, 8), a);
                b = TV.Fma(TV.Of(w[9]), TV.LoadBetween(x, at, row, next, 9), b);
                c = TV.Fma(TV.Of(w[10]), TV.LoadBetween(x, at, row, next, 10), c);
                d = TV.Fma(TV.Of(w[11]), TV.LoadBetween(x, at, row, next, 11), d);
                a = TV.Fma(TV.Of(w[12]), TV.LoadBetween(x, at, row, next, 12), a);
                b = TV.Fma(TV.Of(w[13]), TV.LoadBetween(x, at, row, next, 13), b);
                c = TV.Fma(TV.Of(w[14]), TV.LoadBetween(x, at, row, next, 14), c);
                d = TV.Fma(TV.Of(w[15]), TV.LoadBetween(x, at, row, next, 15), d);
            }

            TV.Store((a + b) + (c + d), sum, i);
        }
    }
}
