using System.Runtime.CompilerServices;

namespace GhcLink.Vectors;

/// <summary>Complex arithmetic on whole spans. The result may be in the place of an input.</summary>
internal static class IqMath
{
    /// <summary>result = left · right, sample by sample, on top of what is there if <paramref name="add"/>.</summary>
    public static void Multiply(ReadOnlyIqSpan left, ReadOnlyIqSpan right, IqSpan result, bool add = false)
    {
        var kernel = new Product(left[..result.Length], default, right[..result.Length], result, add);
        Simd.Run(ref kernel, result.Length);
    }

    /// <summary>result = factor · samples, on top of what is there if <paramref name="add"/>.</summary>
    public static void Scale(Complex factor, ReadOnlyIqSpan samples, IqSpan result, bool add = false)
    {
        var kernel = new Product(default, factor, samples[..result.Length], result, add);
        Simd.Run(ref kernel, result.Length);
    }

    /// <summary>The real part of Σ conj(left) · right.</summary>
    public static double RealDot(ReadOnlyIqSpan left, ReadOnlyIqSpan right) =>
        (double)DotProduct.Of(left.I, right.I) + DotProduct.Of(left.Q, right.Q);

    public static double Energy(ReadOnlyIqSpan samples) => RealDot(samples, samples);

    /// <summary>Without a left span, the factor stands in for each of its samples.</summary>
    private readonly ref struct Product(
        ReadOnlyIqSpan left,
        Complex factor,
        ReadOnlyIqSpan right,
        IqSpan result,
        bool add
    ) : IKernel
    {
        private readonly ReadOnlyIqSpan left = left;
        private readonly ReadOnlyIqSpan right = right;
        private readonly IqSpan result = result;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            ReadOnlySpan<float> leftI = left.I,
                leftQ = left.Q,
                rightI = right.I,
                rightQ = right.Q;
            Span<float> outI = result.I,
                outQ = result.Q;
            TV aRe = TV.Of((float)factor.Real),
                aIm = TV.Of((float)factor.Imaginary);
            bool varies = leftI.Length > 0,
                onTop = add;
            for (int i = from; i < to; i += Simd.Row)
            {
                if (varies)
                {
                    aRe = TV.Load(leftI, i);
                    aIm = TV.Load(leftQ, i);
                }

                TV bRe = TV.Load(rightI, i),
                    bIm = TV.Load(rightQ, i),
                    re = TV.Fma(aIm ^ TV.OfBits(Simd.SignBit), bIm, aRe * bRe),
                    im = TV.Fma(aIm, bRe, aRe * bIm);
                if (onTop)
                {
                    re += TV.Load(outI, i);
                    im += TV.Load(outQ, i);
                }

                TV.Store(re, outI, i);
                TV.Store(im, outQ, i);
            }
        }
    }
}
