using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace GhcLink.Channel;

/// <summary>
/// The two filters that turn white noise into Clarke fading. Time is counted in points, four to a Doppler cycle.
/// </summary>
internal static class ClarkeFilter
{
    public const int PointsPerCycle = 4;
    public const int ShapingLength = 1024;
    public const int InterpolatorLength = 16;
    public const int InterpolatorPhases = 256;

    /// <summary>
    /// J0 dies out too slowly for any finite filter, so it is tapered by a Gaussian of this many cycles.
    /// </summary>
    private const double MemoryCycles = 64;

    /// <summary>The square root of the Doppler spectrum, as taps of unit energy.</summary>
    public static float[] Shaping { get; } = DesignShaping();

    /// <summary>Kaiser-windowed sinc: one row of taps for each of the offsets 0/256 to 256/256 of a point.</summary>
    public static float[] Interpolator { get; } = DesignInterpolator();

    public static float[] AtUnitEnergy(double[] taps)
    {
        double norm = Math.Sqrt(taps.Sum(tap => tap * tap));
        return Array.ConvertAll(taps, tap => (float)(tap / norm));
    }

    private static float[] DesignShaping()
    {
        const int Size = 4 * ShapingLength;
        var values = new Complex[Size];
        for (int lag = 0; lag <= Size / 2; lag++)
        {
            double cycles = (double)lag / PointsPerCycle;
            values[lag] = values[(Size - lag) % Size] =
                SpecialFunctions.BesselJ(0, 2 * Math.PI * cycles) * Math.Exp(-0.5 * Math.Pow(cycles / MemoryCycles, 2));
        }

        // Outside the Doppler band the spectrum is rounding noise, which would make the taps depend on the maths
        // library.
        Fourier.Forward(values, FourierOptions.Matlab);
        values = Array.ConvertAll(values, power => power.Real > 1e-6 ? Math.Sqrt(power.Real) : Complex.Zero);
        Fourier.Inverse(values, FourierOptions.Matlab);

        double[] taps =
        [
            .. Enumerable.Range(Size - ShapingLength / 2, ShapingLength).Select(k => values[k % Size].Real),
        ];
        return AtUnitEnergy(taps);
    }

    private static float[] DesignInterpolator()
    {
        const double Beta = 12,
            Half = InterpolatorLength / 2;
        var taps = new float[(InterpolatorPhases + 1) * InterpolatorLength];
        for (int i = 0; i < taps.Length; i++)
        {
            double x = i % InterpolatorLength - (Half - 1) - (double)(i / InterpolatorLength) / InterpolatorPhases;
            double window =
                SpecialFunctions.BesselI0(Beta * Math.Sqrt(1 - x * x / (Half * Half)))
                / SpecialFunctions.BesselI0(Beta);
            taps[i] = (float)(x == 0 ? 1 : window * double.SinPi(x) / (Math.PI * x));
        }

        return taps;
    }
}
