using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace GhcLink.Hosting;

/// <summary>Welch's estimate of a spectrum, with Hann windows that overlap by half.</summary>
internal static class Spectrum
{
    public const int Bins = 1024;

    private static readonly double[] Taper = Window.HannPeriodic(Bins);

    /// <summary>
    /// Levels in dBFS, from minus half the sample rate upwards. A tone at a bin's centre reads its own power, and white
    /// noise reads its power in 1.5 bins, the window's noise bandwidth.
    /// </summary>
    public static double[] LevelsDb(ReadOnlyIqSpan samples)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(samples.Length, Bins);
        double[] powers = new double[Bins];
        var segment = new Complex[Bins];
        int segments = 0;
        for (int start = 0; start + Bins <= samples.Length; start += Bins / 2, segments++)
        {
            for (int n = 0; n < Bins; n++)
            {
                segment[n] = Taper[n] * samples[start + n];
            }

            Fourier.Forward(segment, FourierOptions.Matlab);
            for (int bin = 0; bin < Bins; bin++)
            {
                powers[(bin + Bins / 2) % Bins] += segment[bin].Power();
            }
        }

        double fullScale = segments * Math.Pow(Taper.Sum(), 2);
        return Array.ConvertAll(powers, power => Decibels.FromPower(power / fullScale));
    }
}
