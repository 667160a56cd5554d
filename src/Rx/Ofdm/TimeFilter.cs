namespace GhcLink.Rx;

/// <summary>
/// Wiener's weights of a slot's two pilot symbols for any moment in it, for Clarke fading at the speed that the two
/// show. On a slow channel it averages them, and on a fast one it follows the change.
/// </summary>
/// <remarks>
/// It does not treat a phase change between the pilots as a carrier offset. Fading that passes near zero changes the
/// phase too, and interpolating along an arc would triple the errors.
/// </remarks>
internal readonly struct TimeFilter
{
    private const double Apart = OfdmFormat.LastPilot - OfdmFormat.FirstPilot;

    private readonly double correlation;
    private readonly double radians;
    private readonly double noise;
    private readonly double power;

    /// <param name="match">The real part of the mean of conj(first) · second.</param>
    /// <param name="meanPower">The mean power of both, noise included.</param>
    /// <param name="noiseVariance">That of an estimate.</param>
    public TimeFilter(double match, double meanPower, double noiseVariance)
    {
        power = Math.Max(meanPower - noiseVariance, Math.Max(noiseVariance / 100, double.Epsilon));
        radians = Bessel.InverseJ0(Math.Clamp(match / power, 0.05, 1));
        noise = noiseVariance / power + 1e-9;
        correlation = Bessel.J0(radians);
    }

    /// <summary>The weights for a time in symbols, and the variance of the estimate that they give.</summary>
    public (double First, double Second, double Error) At(double symbol)
    {
        double since = (symbol - OfdmFormat.FirstPilot) / Apart,
            withFirst = Bessel.J0(radians * since),
            withSecond = Bessel.J0(radians * (1 - since));

        // The pilots' sum and difference are uncorrelated, so each has a weight of its own.
        double ofSum = (withFirst + withSecond) / 2 / (1 + correlation + noise),
            ofDifference = (withFirst - withSecond) / 2 / (1 - correlation + noise),
            explained = ofSum * (withFirst + withSecond) + ofDifference * (withFirst - withSecond);

        // The filter over frequency has shrunk the estimates for their noise already.
        double unshrink = 1 + noise / (1 + correlation);
        return (
            unshrink * (ofSum + ofDifference),
            unshrink * (ofSum - ofDifference),
            power * Math.Max(0, 1 - explained)
        );
    }
}
