using System.Numerics;
using System.Runtime.InteropServices;
using GhcLink.Vectors;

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
    private float[] whole = [];
    private (float Energy, int Samples) open;

    /// <summary>A window lies at the same samples however the stream is cut into blocks.</summary>
    public void Add(IqBuffer buffer, int count)
    {
        int head = Math.Min(count, (Window - open.Samples) % Window),
            windows = (count - head) / Window;
        AddToOpen(buffer, 0, head);
        whole = whole.Length < windows ? new float[windows] : whole;
        Span<float> sums = whole.AsSpan(0, windows);
        sums.Clear();
        for (int stream = 0; stream < buffer.Streams; stream++)
        {
            AddWindows(buffer[stream][head..], sums);
        }

        foreach (float energy in sums)
        {
            Count(energy);
        }

        AddToOpen(buffer, head + windows * Window, count);
    }

    /// <summary>The mean power while the signal was on, and the share of the time that it was not.</summary>
    public (double Power, double SilentShare) Read()
    {
        long windows = counts.Sum();
        int firstOn = Valley();
        for (int next; (next = BinOf((float)(FarBelow * MeanFrom(firstOn)))) > firstOn;)
        {
            firstOn = next;
        }

        double silent = (double)counts[..firstOn].Sum() / Math.Max(1, windows);
        return silent >= LeastSilence
            ? (MeanFrom(firstOn) / Window, silent)
            : ((energies.Sum() + open.Energy) / Math.Max(1, windows * Window + open.Samples), 0);
    }

    private static int BinOf(float energy) => BitConverter.SingleToInt32Bits(energy) >> BinShift & (Bins - 1);

    private static void AddWindows(ReadOnlyIqSpan samples, Span<float> sums)
    {
        ReadOnlySpan<Vector<float>> re = MemoryMarshal.Cast<float, Vector<float>>(samples.I),
            im = MemoryMarshal.Cast<float, Vector<float>>(samples.Q);
        for (int window = 0, n = 0; window < sums.Length; window++)
        {
            Vector<float> sum = default;
            for (int end = n + Window / Vector<float>.Count; n < end; n++)
            {
                sum += re[n] * re[n] + im[n] * im[n];
            }

            sums[window] += Vector.Sum(sum);
        }
    }

    /// <summary>For the samples of a window that two blocks share.</summary>
    private void AddToOpen(IqBuffer buffer, int first, int end)
    {
        for (int stream = 0; stream < buffer.Streams; stream++)
        {
            open.Energy += (float)IqMath.Energy(buffer[stream][first..end]);
        }

        if ((open.Samples += end - first) == Window)
        {
            Count(open.Energy);
            open = default;
        }
    }

    private void Count(float energy)
    {
        counts[BinOf(energy)]++;
        energies[BinOf(energy)] += energy;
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
