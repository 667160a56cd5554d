using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Channel;

/// <summary>Adds one input's path to one or two outputs, with the weights and the gains in registers.</summary>
/// <param name="history">The input.</param>
/// <param name="delay">The path's delay.</param>
/// <param name="offset">The first of the history's current samples to work on.</param>
/// <param name="along">That sample's place in the ramps.</param>
/// <param name="gainA">The gain to the first output.</param>
/// <param name="a">The first output.</param>
/// <param name="gainB">The gain to the second.</param>
/// <param name="b">The second output, or nothing.</param>
internal readonly ref struct PathKernel(
    PathHistory history,
    PathDelay delay,
    int offset,
    int along,
    GainRamp gainA,
    IqSpan a,
    GainRamp gainB,
    IqSpan b
) : IKernel
{
    // The loop does not check its indices, so these slices check the lengths. A fractional delay reads a row ahead.
    private readonly ReadOnlyIqSpan whole = history
        .Whole(delay.WholeLag)
        .Slice(offset, a.Length + (delay.Weights is null ? 0 : Simd.Row));
    private readonly ReadOnlyIqSpan between = delay.Weights is null
        ? default
        : history.Between(delay.HalfLag).Slice(offset, a.Length + Simd.Row);
    private readonly float[]? weights = delay.Weights;
    private readonly IqSpan a = a;
    private readonly IqSpan b = b.Length == 0 ? b : b[..a.Length];

    [MethodImpl(Simd.Inline)]
    public void Run<TV>(int from, int to)
        where TV : struct, ILanes<TV>
    {
        switch (weights is not null, b.Length > 0)
        {
            case (true, true):
                Loop<TV, Yes, Yes>(from, to);
                break;
            case (true, false):
                Loop<TV, Yes, No>(from, to);
                break;
            case (false, true):
                Loop<TV, No, Yes>(from, to);
                break;
            default:
                Loop<TV, No, No>(from, to);
                break;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static TV Weigh<TV>(ReadOnlySpan<float> x, int i, ref TV row, TV w0, TV w1, TV w2, TV sum)
        where TV : struct, ILanes<TV>
    {
        TV next = TV.Load(x, i + Simd.Row);
        sum = TV.Fma(w1, TV.LoadBetween(x, i, row, next, 1), TV.Fma(w0, row, sum));
        sum = TV.Fma(w2, TV.LoadBetween(x, i, row, next, 2), sum);
        row = next;
        return sum;
    }

    /// <summary>In <see cref="AntennaMixer"/>'s order, so that a flat channel gives the same bits.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Accumulate<TV>(TV gRe, TV gIm, TV re, TV im, Span<float> sumI, Span<float> sumQ, int i)
        where TV : struct, ILanes<TV>
    {
        TV.Store(TV.Fma(gIm ^ TV.OfBits(Simd.SignBit), im, TV.Fma(gRe, re, TV.Load(sumI, i))), sumI, i);
        TV.Store(TV.Fma(gRe, im, TV.Fma(gIm, re, TV.Load(sumQ, i))), sumQ, i);
    }

    [MethodImpl(Simd.Loop)]
    private void Loop<TV, TFractional, TPair>(int from, int to)
        where TV : struct, ILanes<TV>
        where TFractional : struct
        where TPair : struct
    {
        ReadOnlySpan<float> wholeI = whole.I,
            wholeQ = whole.Q,
            betweenI = between.I,
            betweenQ = between.Q;
        Span<float> aI = a.I,
            aQ = a.Q,
            bI = b.I,
            bQ = b.Q;
        ReadOnlySpan<float> w = typeof(TFractional) == typeof(Yes) ? weights : [0, 0, 0, 0, 0, 0];
        TV w0 = TV.Of(w[0]),
            w1 = TV.Of(w[1]),
            w2 = TV.Of(w[2]),
            w3 = TV.Of(w[3]),
            w4 = TV.Of(w[4]),
            w5 = TV.Of(w[5]);
        TV aRe = TV.Of(gainA.Re),
            aIm = TV.Of(gainA.Im),
            aReStep = TV.Of(gainA.ReStep),
            aImStep = TV.Of(gainA.ImStep);
        TV bRe = TV.Of(gainB.Re),
            bIm = TV.Of(gainB.Im),
            bReStep = TV.Of(gainB.ReStep),
            bImStep = TV.Of(gainB.ImStep);
        TV n = TV.IntToFloat(TV.AddInt(TV.Indices, TV.OfBits((uint)(along + from)))),
            row = TV.Of(Simd.Row);
        TV wholeRe = default,
            wholeIm = default,
            betweenRe = default,
            betweenIm = default;
        if (typeof(TFractional) == typeof(Yes) && from < to)
        {
            (wholeRe, wholeIm) = (TV.Load(wholeI, from), TV.Load(wholeQ, from));
            (betweenRe, betweenIm) = (TV.Load(betweenI, from), TV.Load(betweenQ, from));
        }

        for (int i = from; i < to; i += Simd.Row, n += row)
        {
            TV re,
                im;
            if (typeof(TFractional) == typeof(Yes))
            {
                re = Weigh(
                    betweenI,
                    i,
                    ref betweenRe,
                    w3,
                    w4,
                    w5,
                    Weigh(wholeI, i, ref wholeRe, w0, w1, w2, default)
                );
                im = Weigh(
                    betweenQ,
                    i,
                    ref betweenIm,
                    w3,
                    w4,
                    w5,
                    Weigh(wholeQ, i, ref wholeIm, w0, w1, w2, default)
                );
            }
            else
            {
                re = TV.Load(wholeI, i);
                im = TV.Load(wholeQ, i);
            }

            Accumulate(TV.Fma(n, aReStep, aRe), TV.Fma(n, aImStep, aIm), re, im, aI, aQ, i);
            if (typeof(TPair) == typeof(Yes))
            {
                Accumulate(TV.Fma(n, bReStep, bRe), TV.Fma(n, bImStep, bIm), re, im, bI, bQ, i);
            }
        }
    }

    /// <summary>As type arguments, these make the compiler drop the branches from the loop.</summary>
    private struct Yes;

    private struct No;
}
