using GhcLink.Transforms;

namespace GhcLink.Rx;

/// <summary>Least-squares estimates of h and N0 from one frame's pilots.</summary>
public static class PilotEstimator
{
    /// <summary>
    /// Writes an estimate for each antenna of <paramref name="channel"/>, with an error variance of N0 over the pilots
    /// per antenna, and returns an unbiased estimate of N0.
    /// </summary>
    public static double Estimate(ReadOnlyIqSpan pilots, Span<Complex> channel)
    {
        int antennas = channel.Length;
        PilotPattern.Check(antennas, pilots.Length);

        // The pattern repeats every `antennas` samples: the mean over repeats is signal, and the scatter about it
        // noise.
        double scatter = 0,
            perRepeat = (double)antennas / pilots.Length;
        ReadOnlySpan<float> re = pilots.I,
            im = pilots.Q;
        for (int slot = 0; slot < antennas; slot++)
        {
            double sumRe = 0,
                sumIm = 0,
                energy = 0;
            for (int n = slot; n < re.Length; n += antennas)
            {
                // Measured from the first repeat, so that a strong signal does not swamp the noise in rounding.
                double x = re[n] - re[slot],
                    y = im[n] - im[slot];
                sumRe += x;
                sumIm += y;
                energy += x * x + y * y;
            }

            scatter += energy - (sumRe * sumRe + sumIm * sumIm) * perRepeat;
            channel[slot] = (pilots[slot] + new Complex(sumRe, sumIm) * perRepeat) * PilotPattern.Amplitude(antennas);
        }

        Walsh.Transform(channel);
        return scatter / (pilots.Length - antennas);
    }
}
