using System.Numerics;
using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>Correlations and power sums over spans of samples.</summary>
internal static class IqSums
{
    /// <summary>Σ conj(left) · right.</summary>
    public static Complex Dot(ReadOnlyIqSpan left, ReadOnlyIqSpan right) =>
        new(IqMath.RealDot(left, right), (double)DotProduct.Of(left.I, right.Q) - DotProduct.Of(left.Q, right.I));

    /// <summary>Adds each sample's power to its sum.</summary>
    public static void AddPower(ReadOnlyIqSpan samples, Span<float> sums)
    {
        int i = 0;
        for (; i <= sums.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            (new Vector<float>(sums[i..]) + Powers(samples, i)).CopyTo(sums[i..]);
        }

        for (; i < sums.Length; i++)
        {
            sums[i] += samples.I[i] * samples.I[i] + samples.Q[i] * samples.Q[i];
        }
    }

    /// <summary>The mean and the largest of the samples' powers, in one pass.</summary>
    public static (float Mean, float Peak) MeanAndPeak(ReadOnlyIqSpan samples)
    {
        var kernel = new PowerKernel(samples);
        Simd.Run(ref kernel, samples.Length);
        return (kernel.Sums.Total() / samples.Length, kernel.Peak);
    }

    [MethodImpl(Simd.Inline)]
    private static Vector<float> Powers(ReadOnlyIqSpan samples, int first)
    {
        Vector<float> re = new(samples.I[first..]),
            im = new(samples.Q[first..]);
        return re * re + im * im;
    }

    private ref struct PowerKernel(ReadOnlyIqSpan samples) : IKernel
    {
        public ColumnSums Sums;
        public float Peak;
        private readonly ReadOnlyIqSpan samples = samples;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            // Positive floats are ordered as their bits are, so the least of the inverted bits is the largest.
            ReadOnlySpan<float> i = samples.I,
                q = samples.Q;
            TV sum = default,
                ones = TV.OfBits(uint.MaxValue),
                inverted = ones;
            for (int n = from; n < to; n += Simd.Row)
            {
                TV re = TV.Load(i, n),
                    im = TV.Load(q, n),
                    power = TV.Fma(re, re, im * im);
                sum += power;
                inverted = TV.MinUInt(inverted, power ^ ones);
            }

            Sums.Add(sum, from);
            ColumnSums peaks = default;
            peaks.Add(inverted ^ ones, 0);
            Peak = Math.Max(Peak, peaks.Largest());
        }
    }
}
