using System.Numerics;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// The noise on each receive antenna and subcarrier, from how far the pilots lie from the channel that was fitted to
/// them. Two symbols measure it only roughly, so it counts as even unless it clearly is not.
/// </summary>
internal sealed class NoiseMap(int subcarriers, int antennas, int receiveAntennas)
{
    /// <summary>Noise below this share of the channel's power troubles no MCS, however uneven it is.</summary>
    private const double Negligible = 3e-4;

    /// <summary>White noise peaks so far above its lower quartile in about one slot of 1,000.</summary>
    private const float PeakRatio = 6;

    /// <summary>On an antenna that has such a peak, a subcarrier is distrusted from this many quartiles.</summary>
    private const float HitRatio = 3;

    /// <summary>Averages two symbols and five subcarriers. A filter's length must be a multiple of 4.</summary>
    private static readonly float[] Smoothing = [1 / 18f, 2 / 18f, 3 / 18f, 2 / 18f, 1 / 18f, 0, 0, 0];

    /// <summary>Each subcarrier's squared errors, from index 2, with room for the smoothing.</summary>
    private readonly float[] errors = new float[subcarriers + Smoothing.Length];

    /// <summary>With zeros up to a whole number of rows.</summary>
    private readonly float[] smoothed = new float[(subcarriers + Simd.Row - 1) / Simd.Row * Simd.Row];
    private readonly float[] firstErrors = new float[subcarriers];
    private readonly float[] sorted = new float[subcarriers];
    private readonly float[] trust = new float[receiveAntennas * subcarriers];
    private readonly double[] floors = new double[receiveAntennas];

    /// <summary>Whether some subcarriers have far more noise than the rest of their antenna's.</summary>
    public bool HasPeaks { get; private set; }

    /// <summary>Whether such peaks stay where they are, and hold most of an antenna's noise.</summary>
    public bool HasNarrowbandNoise { get; private set; }

    /// <summary>The floor of the quietest antenna that has any noise, over this one's; 0 if this has none.</summary>
    public double[] AntennaTrust { get; } = new double[receiveAntennas];

    /// <summary>An antenna's floor over the noise of each of its subcarriers, which is 1 for most.</summary>
    public Span<float> TrustIn(int receiveAntenna) => trust.AsSpan(receiveAntenna * subcarriers, subcarriers);

    /// <summary>Returns whether the noise is uneven. The buffers are those of a <see cref="PilotSmoother"/>.</summary>
    public bool Measure(IqBuffer raw, IqBuffer smooth, double channelPower)
    {
        double negligible = Negligible * channelPower,
            quietest = double.PositiveInfinity,
            loudest = 0;
        HasPeaks = HasNarrowbandNoise = false;
        for (int antenna = 0; antenna < receiveAntennas; antenna++)
        {
            MeasureErrors(raw, smooth, antenna);
            floors[antenna] = MeasureFloor(TrustIn(antenna), negligible);
            quietest = floors[antenna] > 0 ? Math.Min(quietest, floors[antenna]) : quietest;
            loudest = Math.Max(loudest, floors[antenna]);
        }

        // Ignoring a difference of 1 dB costs 0.06 dB. The rest is three times the scatter of two floors' ratio.
        bool differ = loudest > negligible && loudest > quietest * Math.Exp(0.23 + 3.5 / Math.Sqrt(subcarriers));
        for (int antenna = 0; antenna < receiveAntennas; antenna++)
        {
            AntennaTrust[antenna] = floors[antenna] == 0 ? 0 : differ ? quietest / floors[antenna] : 1;
        }

        return HasPeaks || differ || (loudest > 0 && floors.Contains(0));
    }

    private void MeasureErrors(IqBuffer raw, IqBuffer smooth, int receiveAntenna)
    {
        Span<float> own = errors.AsSpan(2, subcarriers);
        own.Clear();
        for (int look = 0; look < 2 * antennas; look++)
        {
            (int symbol, int antenna) = Math.DivRem(look, antennas);
            int row = (symbol * receiveAntennas + receiveAntenna) * antennas + antenna;
            ReadOnlySpan<float> pilotsI = raw[row].I,
                pilotsQ = raw[row].Q,
                fittedI = smooth[row].I,
                fittedQ = smooth[row].Q;
            for (int i = 0, k = antenna; i < pilotsI.Length; i++, k += antennas)
            {
                float re = pilotsI[i] - fittedI[k],
                    im = pilotsQ[i] - fittedQ[k];
                own[k] += re * re + im * im;
            }

            if (look == antennas - 1)
            {
                own.CopyTo(firstErrors);
            }
        }

        (errors[0], errors[1], errors[subcarriers + 2], errors[subcarriers + 3]) = (own[3], own[2], own[^3], own[^4]);
        WeightedRows.Sum(Smoothing, errors, 1, smoothed.AsSpan(0, subcarriers));
    }

    /// <summary>Returns the mean error of the subcarriers that are not hit.</summary>
    private double MeasureFloor(Span<float> trusted, double negligible)
    {
        float peak = smoothed[Largest.FirstWithin(smoothed, tie: 0)];
        int low = subcarriers - smoothed.Length;
        for (int k = 0; k < smoothed.Length; k += Vector<float>.Count)
        {
            low += Vector.CountWhereAllBitsSet(Vector.LessThan(new Vector<float>(smoothed, k), new(peak / PeakRatio)));
        }

        trusted.Fill(1);
        double mean = DotProduct.Of(trusted, smoothed.AsSpan(0, subcarriers)) / subcarriers;
        if (low < subcarriers / 4 || peak < PeakRatio * negligible)
        {
            return mean;
        }

        HasPeaks = true;
        smoothed.AsSpan(0, subcarriers).CopyTo(sorted);
        Array.Sort(sorted);
        float limit = HitRatio * sorted[subcarriers / 4];
        (float sum, int count) = (0, 0);
        for (; count < subcarriers && sorted[count] <= limit; count++)
        {
            sum += sorted[count];
        }

        // Weak peaks that move do least harm when they count as white noise.
        bool stay = PeaksStay(limit),
            areStrong = mean > 4 * sum / count;
        if (!stay && !areStrong)
        {
            return mean;
        }

        float floor = stay ? sum / count : (float)mean;
        for (int k = 0; k < subcarriers; k++)
        {
            trusted[k] = smoothed[k] > limit ? Math.Min(1, floor / Math.Max(smoothed[k], errors[k + 2] / 2)) : 1;
        }

        HasNarrowbandNoise |= stay && areStrong;
        return floor;
    }

    /// <summary>
    /// Whether both pilot symbols were hit on the same subcarriers. If not, the data symbols are hit on yet others, and
    /// no subcarrier is safer than the mean.
    /// </summary>
    private bool PeaksStay(float limit)
    {
        // For steady Gaussian noise the geometric mean of the two errors is π / 4 of their mean.
        (double geometric, double arithmetic) = (0, 0);
        for (int k = 0; k < subcarriers; k++)
        {
            if (smoothed[k] > limit)
            {
                geometric += Math.Sqrt(firstErrors[k] * Math.Max(0.0, errors[k + 2] - firstErrors[k]));
                arithmetic += errors[k + 2] / 2;
            }
        }

        return geometric > 0.6 * arithmetic;
    }
}
