using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Transforms;

/// <summary>
/// Transforms every column of a table in place, by decimation in frequency. The rows come out in bit-reversed order.
/// </summary>
internal sealed class ColumnTransform(int rows)
{
    /// <summary>exp(−2πi n / rows), as I, Q pairs.</summary>
    private readonly float[] twiddles =
    [
        .. Enumerable
            .Range(0, rows)
            .SelectMany(n => (float[])[(float)double.CosPi(2.0 * n / rows), (float)-double.SinPi(2.0 * n / rows)]),
    ];

    /// <summary>The width is a multiple of 16.</summary>
    public void Run(IqSpan table, int width)
    {
        Require.Length(table.Length, rows * width);
        var kernel = new Kernel(table, width, rows, twiddles);
        Simd.Run(ref kernel, width);
    }

    private readonly ref struct Kernel(IqSpan table, int width, int rows, float[] twiddles) : IKernel
    {
        private readonly IqSpan table = table;

        [MethodImpl(Simd.Inline)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            for (int column = from; column < to; column += Simd.Row)
            {
                int length = rows;
                for (; length >= 4; length /= 4)
                {
                    ByFour<TV>(column, length);
                }

                if (length == 2)
                {
                    ByTwo<TV>(column);
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private static void StoreTurned<TV>(TV re, TV im, TV cos, TV sin, Span<float> outRe, Span<float> outIm, int at)
            where TV : struct, ILanes<TV>
        {
            TV.Store(TV.Fma(re, cos, (im * sin) ^ TV.OfBits(Simd.SignBit)), outRe, at);
            TV.Store(TV.Fma(re, sin, im * cos), outIm, at);
        }

        /// <summary>
        /// Splits each run of rows into four. The middle two swap places, as two radix-2 steps leave them.
        /// </summary>
        [MethodImpl(Simd.Loop)]
        private void ByFour<TV>(int column, int length)
            where TV : struct, ILanes<TV>
        {
            Span<float> re = table.I,
                im = table.Q;
            ReadOnlySpan<float> w = twiddles;
            int quarter = length / 4 * width;
            for (int first = column, turn = 0; first < column + quarter; first += width, turn += 2 * rows / length)
            {
                TV cos1 = TV.Of(w[turn]),
                    sin1 = TV.Of(w[turn + 1]),
                    cos2 = TV.Of(w[2 * turn]),
                    sin2 = TV.Of(w[2 * turn + 1]),
                    cos3 = TV.Of(w[3 * turn]),
                    sin3 = TV.Of(w[3 * turn + 1]);
                for (int a = first; a < re.Length; a += 4 * quarter)
                {
                    int b = a + quarter,
                        c = b + quarter,
                        d = c + quarter;
                    TV aRe = TV.Load(re, a),
                        aIm = TV.Load(im, a),
                        bRe = TV.Load(re, b),
                        bIm = TV.Load(im, b),
                        cRe = TV.Load(re, c),
                        cIm = TV.Load(im, c),
                        dRe = TV.Load(re, d),
                        dIm = TV.Load(im, d);
                    TV evenRe = aRe + cRe,
                        evenIm = aIm + cIm,
                        oddRe = bRe + dRe,
                        oddIm = bIm + dIm,
                        lessRe = aRe - cRe,
                        lessIm = aIm - cIm,
                        crossRe = bIm - dIm,
                        crossIm = dRe - bRe;
                    TV.Store(evenRe + oddRe, re, a);
                    TV.Store(evenIm + oddIm, im, a);
                    StoreTurned(evenRe - oddRe, evenIm - oddIm, cos2, sin2, re, im, b);
                    StoreTurned(lessRe + crossRe, lessIm + crossIm, cos1, sin1, re, im, c);
                    StoreTurned(lessRe - crossRe, lessIm - crossIm, cos3, sin3, re, im, d);
                }
            }
        }

        [MethodImpl(Simd.Loop)]
        private void ByTwo<TV>(int column)
            where TV : struct, ILanes<TV>
        {
            Span<float> re = table.I,
                im = table.Q;
            for (int a = column, b = a + width; a < re.Length; a += 2 * width, b += 2 * width)
            {
                TV aRe = TV.Load(re, a),
                    aIm = TV.Load(im, a),
                    bRe = TV.Load(re, b),
                    bIm = TV.Load(im, b);
                TV.Store(aRe + bRe, re, a);
                TV.Store(aIm + bIm, im, a);
                TV.Store(aRe - bRe, re, b);
                TV.Store(aIm - bIm, im, b);
            }
        }
    }
}
