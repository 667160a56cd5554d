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

    /// <summary>The largest power among a row of samples or more.</summary>
    public static float PeakPower(ReadOnlyIqSpan samples)
    {
        int last = samples.Length - Vector<float>.Count;
        Vector<float> peaks = Powers(samples, last);
        for (int i = 0; i < last; i += Vector<float>.Count)
        {
            peaks = Vector.MaxNative(peaks, Powers(samples, i));
        }

        float peak = 0;
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            peak = float.MaxNative(peak, peaks[lane]);
        }

        return peak;
    }

    [MethodImpl(Simd.Inline)]
    private static Vector<float> Powers(ReadOnlyIqSpan samples, int first)
    {
        Vector<float> re = new(samples.I[first..]),
            im = new(samples.Q[first..]);
        return re * re + im * im;
    }
}
