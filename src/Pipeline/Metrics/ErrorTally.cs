using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace GhcLink.Pipeline;

/// <summary>A count of errors and how much it would vary between runs. Tallies of separate stretches add.</summary>
/// <param name="Bits">Bits counted.</param>
/// <param name="Errors">Wrong bits.</param>
/// <param name="Variance">The estimated variance of <paramref name="Errors"/>.</param>
/// <param name="Burst">The errors that one more deep fade would bring.</param>
/// <param name="Batches">The nearly independent stretches that the variance was measured on.</param>
/// <param name="Scatter">The variance as measured, before it is raised to that of independent errors.</param>
internal readonly record struct ErrorTally(
    long Bits,
    long Errors,
    double Variance,
    double Burst,
    long Batches,
    double Scatter
)
{
    private const int FewestBatches = 4,
        EnoughBatches = 30;

    /// <summary>
    /// A run is too short to judge while the ends of its interval are further apart than this factor.
    /// </summary>
    private const double WidestUseful = 3;

    public static ErrorTally operator +(ErrorTally left, ErrorTally right) =>
        new(
            left.Bits + right.Bits,
            left.Errors + right.Errors,
            left.Variance + right.Variance,
            Math.Max(left.Burst, right.Burst),
            left.Batches + right.Batches,
            left.Scatter + right.Scatter
        );

    /// <summary>
    /// The gamma interval of Fay and Feuer (1997) for a sum of bursts. Its upper end adds one burst that was not seen,
    /// which is what a run of rare deep fades most often lacks. For independent errors it is the exact Poisson
    /// interval.
    /// </summary>
    public BerEstimate Estimate()
    {
        var estimate = new BerEstimate
        {
            Bits = Bits,
            Errors = Errors,
            High = 0.5,
            TooShort = true,
        };
        if (Batches < FewestBatches)
        {
            return estimate with { High = Math.Max(0.5, estimate.Ber) };
        }

        (double low, double high) = Ends();
        high = Math.Min(high, Math.Clamp(2 * estimate.Ber, 0.5, 1));
        return estimate with
        {
            Low = low,
            High = high,
            TooShort = Batches < EnoughBatches || high > WidestUseful * low,
        };
    }

    /// <summary>
    /// The interval of a rate that can be anything from 0 to 1. Above a half it is that of the successes, turned over.
    /// </summary>
    public (double Low, double High, bool TooShort) ShareInterval()
    {
        if (Batches < FewestBatches || Bits == 0)
        {
            return (0, 1, true);
        }

        bool turned = 2 * Errors > Bits;
        long rare = turned ? Bits - Errors : Errors;
        (double low, double high) = (this with { Errors = rare, Variance = Math.Max(rare, Scatter) }).Ends();
        high = Math.Min(high, 1);
        return turned
            ? (1 - high, 1 - low, Batches < EnoughBatches)
            : (low, high, Batches < EnoughBatches || high > WidestUseful * low);
    }

    private (double Low, double High) Ends()
    {
        double burst = Math.Max(Burst, Errors > 0 ? Variance / Errors : 0);
        return (
            Errors == 0 ? 0 : Quantile(Errors, Variance, 0.025) / Bits,
            Quantile(Errors + burst, Variance + burst * burst, 0.975) / Bits
        );
    }

    private static double Quantile(double mean, double variance, double probability)
    {
        double shape = mean * mean / variance;
        if (shape < 100)
        {
            return SpecialFunctions.GammaLowerRegularizedInv(shape, probability) * variance / mean;
        }

        // Wilson-Hilferty, which is accurate here, where the exact inverse converges slowly.
        return mean * Math.Pow(1 - 1 / (9 * shape) + Normal.InvCDF(0, 1, probability) / Math.Sqrt(9 * shape), 3);
    }
}
