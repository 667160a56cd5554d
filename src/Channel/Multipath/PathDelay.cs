using MathNet.Numerics.LinearAlgebra;

namespace GhcLink.Channel;

/// <summary>
/// How to read one delay from a <see cref="PathHistory"/>: three samples and three of the points between them,
/// weighted. On that doubled grid six weights are right to -60 dB within ±0.4 of the sample rate.
/// </summary>
/// <param name="WholeLag">How far back the earliest of the three samples is; or the only one, without weights.</param>
/// <param name="HalfLag">The same for the points between.</param>
/// <param name="Weights">
/// For the samples and then for the points between, earliest first; null for a whole delay.
/// </param>
internal readonly record struct PathDelay(int WholeLag, int HalfLag, float[]? Weights)
{
    public const int Taps = 3;

    /// <summary>The least delay that can have a fraction: its latest point between must be known already.</summary>
    public const int Latency = MidpointFilter.Length / 2;

    /// <summary>The band of the six weights, as a share of the doubled rate.</summary>
    private const double Band = 0.21;

    /// <summary>Nearer than this to a whole sample, a fraction changes the signal by less than -110 dB.</summary>
    private const double Negligible = 1e-6;

    /// <summary>Rounding a delay to this many steps in a sample errs by under −70 dB.</summary>
    private const int Steps = 4096;

    /// <summary>The weights for each step, worked out when first needed.</summary>
    private static readonly float[]?[] Stepped = new float[Steps][];

    public static bool IsWhole(double samples) => Math.Abs(samples - Math.Round(samples)) < Negligible;

    /// <summary>Quick enough for a delay that moves.</summary>
    public static PathDelay Near(double samples)
    {
        long steps = (long)Math.Round(samples * Steps);
        PathDelay delay = Of((double)steps / Steps, Stepped[steps % Steps]);
        Stepped[steps % Steps] = delay.Weights;
        return delay;
    }

    public static PathDelay Of(double samples, float[]? knownWeights = null)
    {
        if (IsWhole(samples))
        {
            return new((int)Math.Round(samples), 0, null);
        }

        // In half samples, the six lags are the even and the odd ones from three past the delay downwards.
        int earliest = (int)(2 * samples) + Taps,
            even = earliest - earliest % 2,
            odd = earliest - 1 + earliest % 2;
        return new(
            even / 2,
            (odd - (MidpointFilter.Length - 1)) / 2,
            knownWeights ?? WeightsFor(2 * samples, [even, even - 2, even - 4, odd, odd - 2, odd - 4])
        );
    }

    /// <summary>
    /// Least-squares weights that give a signal at 0 from its values at <paramref name="places"/>, within ±band cycles
    /// for each unit.
    /// </summary>
    public static float[] Fit(double[] places, double band)
    {
        double Sinc(double x) => x == 0 ? 1 : double.SinPi(2 * band * x) / (2 * Math.PI * band * x);
        var gram = Matrix<double>.Build.Dense(places.Length, places.Length, (i, k) => Sinc(places[i] - places[k]));
        return [.. gram.Solve(CreateVector.Dense(Array.ConvertAll(places, Sinc))).Select(weight => (float)weight)];
    }

    private static float[] WeightsFor(double halfSamples, int[] lags) =>
        Fit([.. lags.Select(lag => lag - halfSamples)], Band);
}
