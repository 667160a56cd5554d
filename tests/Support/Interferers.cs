using MathNet.Numerics.Distributions;
using MathNet.Numerics.IntegralTransforms;

namespace GhcLink.Tests;

/// <summary>Changes the first samples of each antenna, and goes on from there at the next call.</summary>
internal delegate void Interferer(IqBuffer samples, int count);

/// <summary>What a real band adds to a signal of unit power. Frequencies are in subcarriers from the carrier.</summary>
internal static class Interferers
{
    public static Interferer Tone(OfdmFormat format, double subcarrier, double db) =>
        Adding(
            (n, antenna) =>
                Complex.FromPolarCoordinates(Amplitude(db), Math.Tau * subcarrier / format.FftSize * n + antenna)
        );

    /// <summary>Gaussian noise with all its power between two frequencies, as another station's signal has.</summary>
    public static Interferer Band(OfdmFormat format, double from, double to, double db)
    {
        var random = new Random(1);
        var table = new Complex[1 << 19];
        int bins = table.Length / format.FftSize;
        for (int bin = (int)(from * bins); bin < to * bins; bin++)
        {
            table[bin & (table.Length - 1)] = Gaussian(random) * Amplitude(db) / Math.Sqrt((to - from) * bins);
        }

        Fourier.Inverse(table, FourierOptions.NoScaling);
        return Adding((n, antenna) => table[(n + 100_003 * antenna) % table.Length]);
    }

    /// <summary>Gaussian noise of this power on a random share of the samples.</summary>
    public static Interferer Impulses(double share, double db)
    {
        var random = new Random(2);
        return Adding((_, _) => random.NextDouble() < share ? Gaussian(random) * Amplitude(db) : 0);
    }

    /// <summary>Another interferer on one antenna, for a share of each period of samples, with soft edges.</summary>
    public static Interferer Keyed(Interferer source, int antenna, int period, int length)
    {
        long first = 0;
        return (samples, count) =>
        {
            var added = new IqBuffer(count);
            source(added, count);
            IqSpan heard = samples[antenna];
            for (int n = 0; n < count; n++, first++)
            {
                heard[n] +=
                    first % period < length
                        ? Math.Pow(double.SinPi((double)(first % period) / length), 2) * added[0][n]
                        : 0;
            }
        };
    }

    /// <summary>A carrier that sweeps over half the sampled band, and starts again.</summary>
    public static Interferer Sweep(int period, double db) =>
        Adding(
            (n, _) =>
                Complex.FromPolarCoordinates(
                    Amplitude(db),
                    Math.PI / 2 * (n % period) * ((double)(n % period) / period - 1)
                )
        );

    /// <summary>Scales what one antenna hears, and gives it more white noise.</summary>
    public static Interferer OnAntenna(int antenna, double gainDb, double noiseDb)
    {
        var random = new Random(3 + antenna);
        return (samples, count) =>
        {
            IqSpan heard = samples[antenna];
            for (int n = 0; n < count; n++)
            {
                heard[n] = Amplitude(gainDb) * heard[n] + Amplitude(noiseDb) * Gaussian(random);
            }
        };
    }

    private static double Amplitude(double db) => Math.Pow(10, db / 20);

    private static Complex Gaussian(Random random) =>
        new Complex(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1)) / Math.Sqrt(2);

    private static Interferer Adding(Func<long, int, Complex> valueAt)
    {
        long first = 0;
        return (samples, count) =>
        {
            for (int antenna = 0; antenna < samples.Streams; antenna++)
            {
                IqSpan heard = samples[antenna];
                for (int n = 0; n < count; n++)
                {
                    heard[n] += valueAt(first + n, antenna);
                }
            }

            first += count;
        };
    }
}
