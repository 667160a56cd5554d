using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace GhcLink.Tests;

/// <summary>Test signals, and measurements on them in double precision.</summary>
internal static class Signals
{
    /// <summary>A tone of unit power, at a frequency in cycles per sample.</summary>
    public static Complex ToneAt(double frequency, double time) =>
        Complex.FromPolarCoordinates(1, Math.Tau * (frequency * time % 1));

    public static Complex[] Tone(double frequency, int length) =>
        [.. Enumerable.Range(0, length).Select(n => ToneAt(frequency, n))];

    public static Complex[] Uniform(int length, int seed)
    {
        var random = new Random(seed);
        return
        [
            .. Enumerable
                .Range(0, length)
                .Select(_ => new Complex(random.NextSingle() - 0.5f, random.NextSingle() - 0.5f)),
        ];
    }

    public static IqBuffer Buffer(ReadOnlySpan<Complex> samples)
    {
        var buffer = new IqBuffer(samples.Length);
        buffer[0].CopyFrom(samples);
        return buffer;
    }

    /// <summary>Pieces of every size from nothing to a few thousand, which together cover a length.</summary>
    public static IEnumerable<Range> Chunks(int length, int seed)
    {
        var random = new Random(seed);
        for (int start = 0, end; start < length; start = end)
        {
            end = Math.Min(length, start + random.Next(1 << random.Next(14)));
            yield return start..end;
        }
    }

    /// <summary>The complex amplitude of the tone at one frequency.</summary>
    public static Complex Component(Complex[] samples, double frequency) =>
        samples.Select((x, n) => x * ToneAt(-frequency, n)).Aggregate(Complex.Add) / samples.Length;

    /// <summary>Power per cycle per sample in each bin, averaged over windowed segments that do not overlap.</summary>
    public static double[] Spectrum(Complex[] samples, int bins)
    {
        double[] window = Window.BlackmanHarris(bins),
            density = new double[bins];
        double scale = window.Sum(w => w * w) * (samples.Length / bins);
        for (int start = 0; start + bins <= samples.Length; start += bins)
        {
            Complex[] segment = [.. window.Select((w, n) => w * samples[start + n])];
            Fourier.Forward(segment, FourierOptions.Matlab);
            for (int k = 0; k < bins; k++)
            {
                density[k] += segment[k].MagnitudeSquared() / scale;
            }
        }

        return density;
    }
}
