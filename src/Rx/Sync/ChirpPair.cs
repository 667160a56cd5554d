using GhcLink.Transforms;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Tells a frame's timing from its carrier offset. Each chirp gives the channel's impulse response, and an offset of f
/// subcarriers moves the two apart by 2 f / K of a symbol.
/// </summary>
internal sealed class ChirpPair(ModemFormat format, int antennas)
{
    /// <summary>The largest carrier offset that is looked for, in subcarriers.</summary>
    public const int MaxOffset = 4;

    /// <summary>Bins to a sample, so that a parabola fits a peak.</summary>
    private const int Oversampling = 2;

    /// <summary>How far above the noise a path, and the match of the two responses, must stand.</summary>
    private const double Significant = 5;

    private readonly SymbolDemodulator demodulator = new(format.Slot);
    private readonly IqBuffer chirps = format.CreateChirps();
    private readonly Fft fft = new(Oversampling * format.Slot.FftSize, 1);

    /// <summary>The rising chirp's for each antenna, then the falling one's.</summary>
    private readonly IqBuffer responses = new(Oversampling * format.Slot.FftSize, 2 * antennas);
    private readonly float[] power = new float[Oversampling * format.Slot.FftSize];
    private readonly List<int> paths = [];

    private double BinsForSubcarrier => (double)responses.Length / format.Slot.Subcarriers;

    /// <summary>
    /// Takes a preamble that was cut at the rising chirp's peak. Gives how many samples later it really starts, and
    /// its offset in cycles per sample; null if no falling chirp matches.
    /// </summary>
    public (double Late, double Carrier)? Measure(IqBuffer samples, int start)
    {
        double noise = EstimateChannel(samples, start);
        int reach = (int)(2 * MaxOffset * BinsForSubcarrier) + 1,
            best = 0;
        double most = 0,
            pathEnergy = 0;
        for (int shift = -reach; shift <= reach; shift++)
        {
            (most, best) = Match(shift) is var match && match > most ? (match, shift) : (most, best);
        }

        foreach (int path in paths)
        {
            pathEnergy += power[path];
        }

        // Neighbouring bins hold the same noise, so it adds up faster than their number.
        if (!(most * most > Significant * pathEnergy * noise * BinsForSubcarrier))
        {
            return null;
        }

        (double before, double after) = (Match(best - 1), Match(best + 1));
        double apart = best + Math.Clamp((after - before) / (2 * (2 * most - before - after) + 1e-30), -1, 1);
        return (apart / 2 / Oversampling, apart / 2 / BinsForSubcarrier / format.Slot.FftSize);
    }

    /// <summary>Finds both responses and the first one's paths. Returns the second's mean power in a bin.</summary>
    private double EstimateChannel(IqBuffer samples, int start)
    {
        int width = chirps.Length,
            prefix = format.Slot.ShortPrefix;
        (double rising, double falling) = (0, 0);
        Array.Clear(power);
        for (int row = 0; row < responses.Streams; row++)
        {
            int chirp = row / antennas;
            demodulator.At(samples[row % antennas], start + chirp * format.ChirpsApart + prefix, fft.Input[..width]);
            IqMath.Multiply(chirps[1 - chirp], fft.Input[..width], fft.Input[..width]);
            fft.Input[width..].Clear();
            fft.Inverse(responses[row]);
        }

        for (int antenna = 0; antenna < antennas; antenna++)
        {
            IqSpan first = responses[antenna],
                second = responses[antennas + antenna];
            if (antennas > 1)
            {
                WeighByPeak(first, second);
            }

            rising += IqMath.Energy(first) / first.Length;
            falling += IqMath.Energy(second) / second.Length / antennas;
            IqSums.AddPower(first, power);
        }

        paths.Clear();
        for (int delay = -Oversampling * prefix; delay <= Oversampling * prefix; delay++)
        {
            int bin = delay & (power.Length - 1);
            if (delay == 0 || power[bin] > rising * (1 + (Significant - 1) / Math.Sqrt(antennas)))
            {
                paths.Add(bin);
            }
        }

        return falling;
    }

    /// <summary>Makes an antenna's two responses count by their SNR, which the peak shows.</summary>
    private static void WeighByPeak(IqSpan first, IqSpan second)
    {
        (float mean, float peak) = IqSums.MeanAndPeak(first);
        double scale = mean > 0 ? Math.Sqrt(peak) / mean : 0;
        IqMath.Scale(scale, first, first);
        IqMath.Scale(scale, second, second);
    }

    private double Match(int shift)
    {
        Complex sum = 0;
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            IqSpan first = responses[antenna],
                second = responses[antennas + antenna];
            foreach (int path in paths)
            {
                sum += Complex.Conjugate(first[path]) * second[(path + shift) & (second.Length - 1)];
            }
        }

        return sum.Magnitude;
    }
}
