using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace GhcLink.Feedback;

/// <summary>
/// Least-mean-square predictors of Clarke fading for one horizon, on a grid of Dopplers and noise levels.
/// Each is designed when first needed and then kept.
/// </summary>
internal sealed class WienerFilters(int horizon)
{
    public const int Taps = 64;
    public const int DopplerSteps = 96;

    private const double MaxDoppler = 0.6,
        DopplerRatio = 1.12;
    private const int NoiseSteps = 10;

    private static WienerFilters? latest;

    private readonly float[]?[] designed = new float[DopplerSteps * NoiseSteps][];

    private int Horizon => horizon;

    /// <summary>
    /// The predictors of a wide band are made together, and share their designs. Two threads may design the same
    /// filter, to no harm.
    /// </summary>
    public static WienerFilters For(int horizon) =>
        latest is WienerFilters shared && shared.Horizon == horizon ? shared : latest = new WienerFilters(horizon);

    /// <summary>The grid's step at or above a Doppler. Step 0 is the fastest.</summary>
    public static int DopplerStep(double doppler) =>
        (int)Math.Clamp(Math.Log(MaxDoppler / doppler) / Math.Log(DopplerRatio), 0, DopplerSteps - 1);

    /// <summary>J0(2 pi doppler lag).</summary>
    public static double Correlation(double doppler, int lag) =>
        SpecialFunctions.BesselJ(0, 2 * Math.PI * doppler * lag);

    /// <summary>
    /// Taps, oldest estimate first, for estimates whose error is <paramref name="noise"/> times the channel's power.
    /// </summary>
    public float[] Get(int dopplerStep, double noise)
    {
        // Steps of 6 dB down from 0 dB, rounded towards more noise. The floor keeps the taps small enough for floats.
        int noiseStep = (int)Math.Clamp(-Math.Log2(noise) / 2 + 0.25, 0, NoiseSteps - 1);
        return designed[dopplerStep * NoiseSteps + noiseStep] ??= Array.ConvertAll(
            Solve(MaxDoppler / Math.Pow(DopplerRatio, dopplerStep), horizon, Math.Pow(4, -noiseStep)).Taps.ToArray(),
            tap => (float)tap
        );
    }

    /// <summary>The Wiener-Hopf equations (R + noise I) w = r.</summary>
    public static (Vector<double> Taps, Vector<double> Target) Solve(double doppler, int horizon, double noise)
    {
        double[] byLag =
        [
            .. Enumerable.Range(0, Taps).Select(lag => Correlation(doppler, lag) + (lag == 0 ? noise : 0)),
        ];
        Vector<double> target = Vector<double>.Build.Dense(Taps, tap => Correlation(doppler, horizon + Taps - 1 - tap));

        // MathNet's QR hands each column to the thread pool, which on a busy machine holds a link up. Its LU does not.
        return (Matrix<double>.Build.Dense(Taps, Taps, (i, k) => byLag[Math.Abs(i - k)]).LU().Solve(target), target);
    }
}
