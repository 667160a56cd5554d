using System.Numerics;
using GhcLink.Transforms;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// What one slot's pilots show. Delays are in cycles for each step from one of an antenna's pilots to the next.
/// </summary>
/// <param name="Noise">The variance on a subcarrier.</param>
/// <param name="Power">The channel's mean power.</param>
/// <param name="Centre">The middle of the delays that hold power.</param>
/// <param name="Width">From the earliest of them to the latest.</param>
internal readonly record struct PilotStatistics(double Noise, double Power, double Centre, double Width);

/// <summary>
/// Finds the noise and the span of a channel's delays, from the mean power of its impulse responses. The delays that
/// are furthest from the cyclic prefix hold only noise.
/// </summary>
internal sealed class DelayEstimator
{
    private readonly Fft fft;
    private readonly IqBuffer window;
    private readonly float[] power;

    /// <summary>The prefix, in bins.</summary>
    private readonly double prefix;

    public DelayEstimator(OfdmFormat format, int antennas)
    {
        int pilots = format.Subcarriers / antennas,
            bins = Math.Max(Fft.SmallestSize, (int)BitOperations.RoundUpToPowerOf2((uint)pilots));
        window = Hann.Create(pilots);
        power = new float[bins];
        prefix = (double)bins * antennas * format.ShortPrefix / format.FftSize;

        // At this scale a bin has the variance of one pilot's noise.
        fft = new Fft(bins, 1 / Math.Sqrt(IqMath.Energy(window[0])));
    }

    /// <summary>The power at each delay in the last measurement. The bins span one step between pilots.</summary>
    public ReadOnlySpan<float> Profile => power;

    /// <summary>The level above which a bin of <see cref="Profile"/> holds more than noise.</summary>
    public double Threshold { get; private set; }

    /// <summary>Takes a stream of raw estimates for each pilot symbol and pair of antennas.</summary>
    public PilotStatistics Measure(IqBuffer estimates)
    {
        int looks = estimates.Streams,
            bins = power.Length;
        double total = 0;
        Array.Clear(power);
        for (int look = 0; look < looks; look++)
        {
            total += IqMath.Energy(estimates[look]) / (looks * window.Length);
            IqMath.Multiply(window[0], estimates[look], fft.Input[..window.Length]);
            fft.Input[window.Length..].Clear();
            fft.Inverse(fft.Input);
            IqSums.AddPower(fft.Input, power);
        }

        int quiet = (int)(prefix / 2) + 3 * bins / 8;
        double noise = 0;
        foreach (float value in power.AsSpan(quiet, bins / 4))
        {
            noise += value / (bins / 4.0);
        }

        // The sum of so many looks at noise alone passes this in about one bin of 10,000.
        Threshold = noise * (1 + 6 / Math.Sqrt(looks) + 4.0 / looks);
        int margin = 2 * bins / window.Length + (int)(prefix / 8),
            earliest = Math.Max(-margin, quiet + bins / 4 - bins),
            latest = Math.Min((int)(1.15 * prefix) + margin, quiet);
        while (earliest < latest && power[earliest & (bins - 1)] <= Threshold)
        {
            earliest++;
        }

        while (latest > earliest && power[latest & (bins - 1)] <= Threshold)
        {
            latest--;
        }

        (double from, double to) = power[latest & (bins - 1)] > Threshold ? (earliest, latest) : (0, prefix);
        noise /= looks;
        return new PilotStatistics(
            noise,
            Math.Max(total - noise, noise / 100),
            (from + to) / 2 / bins,
            (to - from + 1) / bins
        );
    }
}
