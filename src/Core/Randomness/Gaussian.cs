using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Randomness;

/// <summary>
/// Circular Gaussian samples by the Box-Muller transform, fresh for every sample, with support to 6.66 sigma.
/// </summary>
internal static class Gaussian
{
    /// <summary>Adds CN(0, <paramref name="variance"/>) to each sample.</summary>
    public static void Add(RandomKey key, double variance, IqSpan samples)
    {
        var kernel = new Kernel(key, (float)Math.Sqrt(variance), samples);
        Simd.Run(ref kernel, samples.Length);
    }

    /// <summary>Overwrites each sample with CN(0, 1).</summary>
    public static void Fill(RandomKey key, IqSpan samples)
    {
        samples.Clear();
        Add(key, 1, samples);
    }

    /// <summary>sqrt(-ln u) for u = (k + 1/2) / 2^31, k the top 31 bits of the word.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV Radius<TV>(TV word)
        where TV : struct, ILanes<TV>
    {
        // u = 2^exponent (1 + f), with 1 + f between sqrt(1/2) and sqrt(2); a minimax fit gives -ln(1 + f) / f to
        // 1.2e-6.
        const uint SqrtHalf = 0x3F35_04F3;
        TV u = TV.Fma(TV.IntToFloat(word >>> 1), TV.Of(1f / (1L << 31)), TV.Of(1f / (1L << 32)));
        TV shifted = TV.AddInt(u, TV.OfBits(unchecked(0 - SqrtHalf)));
        TV f = TV.AddInt(shifted & TV.OfBits(0x007F_FFFF), TV.OfBits(SqrtHalf)) - TV.Of(1);
        TV p = TV.Fma(f, TV.Of(-0.122109684f), TV.Of(0.187827252f));
        p = TV.Fma(f, p, TV.Of(-0.204547569f));
        p = TV.Fma(f, p, TV.Of(0.248967932f));
        p = TV.Fma(f, p, TV.Of(-0.333160294f));
        p = TV.Fma(f, p, TV.Of(0.500013983f));
        p = TV.Fma(f, p, TV.Of(-1.00000088f));
        return TV.Sqrt(TV.Fma(TV.IntToFloat(shifted >> 23), TV.Of(-0.693147181f), f * p));
    }

    /// <summary>The cosine and sine, to 7e-6, of the word read as a signed fraction of a quarter turn.</summary>
    [MethodImpl(Simd.Inline)]
    public static (TV Cos, TV Sin) HalfCircle<TV>(TV word)
        where TV : struct, ILanes<TV>
    {
        TV x = TV.IntToFloat(word) * TV.Of(1f / (1L << 31)),
            x2 = x * x;
        TV cos = TV.Fma(x2, TV.Fma(x2, TV.Of(-0.0190958041f), TV.Of(0.252580359f)), TV.Of(-1.23348456f));
        TV sin = TV.Fma(x2, TV.Fma(x2, TV.Of(-0.00433309548f), TV.Of(0.079434345f)), TV.Of(-0.64589285f));
        return (TV.Fma(x2, cos, TV.Of(0.999993303f)), x * TV.Fma(x2, sin, TV.Of(1.57079101f)));
    }

    private readonly ref struct Kernel(RandomKey key, float deviation, IqSpan samples) : IKernel
    {
        private readonly IqSpan samples = samples;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            var random = new RandomLanes<TV>(key, from);
            Span<float> re = samples.I,
                im = samples.Q;
            TV scale = TV.Of(deviation);
            for (int i = from; i < to; i += Simd.Row)
            {
                // The bit that the radius leaves over picks the half of the circle.
                TV word = random.Next();
                TV radius = Radius(word) * (scale ^ word << 31);
                (TV cos, TV sin) = HalfCircle(random.Next());
                TV.Store(TV.Fma(radius, cos, TV.Load(re, i)), re, i);
                TV.Store(TV.Fma(radius, sin, TV.Load(im, i)), im, i);
            }
        }
    }
}
