using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>Measures the mean of some samples, removes a DC offset from them, and scales them.</summary>
internal sealed class DcRemover
{
    private readonly IqBuffer ones;

    public DcRemover(int maxSamples)
    {
        ones = new IqBuffer(maxSamples);
        ones[0].I.Fill(1);
    }

    public Complex Mean(ReadOnlyIqSpan samples)
    {
        ReadOnlySpan<float> row = ones[0].I[..samples.Length];
        return new Complex(DotProduct.Of(row, samples.I), DotProduct.Of(row, samples.Q)) / samples.Length;
    }

    /// <summary>result = gain · (samples − dc).</summary>
    public void Apply(double gain, Complex dc, ReadOnlyIqSpan samples, IqSpan result)
    {
        IqMath.Scale(gain, samples, result);
        if (dc != 0)
        {
            IqMath.Scale(-gain * dc, ones[0], result, add: true);
        }
    }
}
