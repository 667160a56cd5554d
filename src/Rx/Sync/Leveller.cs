using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>Measures a stretch of samples, takes a radio's DC off it, and scales it.</summary>
internal sealed class Leveller
{
    private readonly IqBuffer ones;

    public Leveller(int mostSamples)
    {
        ones = new IqBuffer(mostSamples);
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
