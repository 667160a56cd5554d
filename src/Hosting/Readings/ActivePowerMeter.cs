using System.Numerics;

namespace GhcLink.Hosting;

/// <summary>
/// The power of a signal while it is on, summed over its streams. It sorts short windows by their power, and takes the
/// quiet ones for silence if they are far below the rest, or form a clear group of their own.
/// </summary>
internal sealed class ActivePowerMeter
{
    /// <summary>White noise scatters by 0.8 dB over so many samples, and few bursts are shorter.</summary>
    private const int Window = 32;

    /// <summary>A float's exponent and first two bits make bins of 0.75 dB.</summary>
    private const int BinShift = 21,
        Bins = 1 << (31 - BinShift);

    /// <summary>Rayleigh fading spends 1% of its time this far under its mean, which is 20 dB.</summary>
    private const double FarBelow = 0.01;

    /// <summary>Less silence than this changes the power by under 0.1 dB, and may be fading.</summary>
    private const double LeastSilence = 0.02;

    private readonly long[] counts = new long[Bins];
    private readonly double[] energies = new double[Bins];
    private (float Energy, int Samples) open;

    /// <summary>A window lies at the same samples however the stream is cut into blocks.</summary>
    public void Add(IqBuffer buffer, int count)
    {
        for (int first = 0, length; first < count; first += length)
        {
            length = Math.Min(Window - open.Samples, count - first);
            for (int stream = 0; stream < buffer.Streams; stream++)
            {
                open.Energy += Energy(buffer[stream].Slice(first, length));
            }

            if ((open.Samples += length) == Window)
            {
                int bin = BitConverter.SingleToInt32Bits(open.Energy) >> BinShift & (Bins - 1);
                counts[bin]++;
                energies[bin] += open.Energy;
                open = default;
            }
        }
    }

    /// <summary>The mean power while the signal was on, and the share of the time that it was not.</summary>
    public (double Power, double SilentShare) Read()
    {
        long windows = counts.Sum();
        int firstOn = Valley();
        for (int next; (next = BinOf(FarBelow * MeanFrom(firstOn))) > firstOn;)
        {
            firstOn = next;
        }

        double silent = (double)counts[..firstOn].Sum() / Math.Max(1, windows);
        return silent >= LeastSilence
            ? (MeanFrom(firstOn) / Window, silent)
            : ((energies.Sum() + open.Energy) / Math.Max(1, windows * Window + open.Samples), 0);
    }

    private static int BinOf(double energy) => BitConverter.SingleToInt32Bits((float)energy) >> BinShift;

    private static float Energy(ReadOnlyIqSpan samples)
    {
        Vector<float> sums = default;
        int n = 0;
        for (; n <= samples.Length - Vector<float>.Count; n += Vector<float>.Count)
        {
            Vector<float> re = new(samples.I[n..]),
                im = new(samples.Q[n..]);
            sums += re * re + im * im;
        }

        float sum = Vector.Sum(sums);
        for (; n < samples.Length; n++)
        {
            sum += samples.I[n] * samples.I[n] + samples.Q[n] * samples.Q[n];
        }

        return sum;
    }

    private double MeanFrom(int bin) => energies[bin..].Sum() / Math.Max(1, counts[bin..].Sum());

    /// <summary>
    /// The bin that best splits the windows into two groups by their level (Otsu's method), if few windows lie near
    /// it; otherwise 0. Exact zeros are left out, since they would hide a noise floor above them.
    /// </summary>
    private int Valley()
    {
        double all = counts[1..].Sum(),
            allMoment = counts.Select((count, bin) => (double)count * bin).Sum(),
            below = 0,
            belowMoment = 0;
        (double Spread, int Bin, double Fewer) best = default;
        for (int bin = 1; bin < Bins && (below += counts[bin]) < all; bin++)
        {
            belowMoment += (double)counts[bin] * bin;
            (double low, double high) = (belowMoment / below, (allMoment - belowMoment) / (all - below));
            double spread = below * (all - below) * (high - low) * (high - low);

            // Groups under 6 dB apart are a signal whose level varies.
            best =
                spread > best.Spread && high - low >= 8
                    ? (spread, (int)(low + high + 1) / 2, Math.Min(below, all - below))
                    : best;
        }

        bool isClear = best.Fewer >= 4 && counts[(best.Bin - 1)..(best.Bin + 1)].Sum() < 0.05 * best.Fewer;
        return isClear ? best.Bin : 0;
    }
}
