using System.Numerics;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>Correlations and power sums over spans of samples.</summary>
internal static class IqSums
{
    /// <summary>Σ conj(left) · right.</summary>
    public static Complex Dot(ReadOnlyIqSpan left, ReadOnlyIqSpan right) =>
        new(IqMath.RealDot(left, right), (double)DotProduct.Of(left.I, right.Q) - DotProduct.Of(left.Q, right.I));

    /// <summary>Adds each sample's power to a whole number of rows of sums.</summary>
    public static void AddPower(ReadOnlyIqSpan samples, Span<float> sums)
    {
        for (int i = 0; i < sums.Length; i += Vector<float>.Count)
        {
            Vector<float> re = new(samples.I[i..]),
                im = new(samples.Q[i..]);
            (new Vector<float>(sums[i..]) + (re * re + im * im)).CopyTo(sums[i..]);
        }
    }
}
