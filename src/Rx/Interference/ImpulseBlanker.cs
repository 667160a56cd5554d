using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Zeroes the samples that stand far above the level around them. It measures that level in windows of half a symbol,
/// and judges each window by the louder of its two neighbours, so that neither a burst of impulses hides itself nor a
/// loud symbol passes for one.
/// </summary>
internal sealed class ImpulseBlanker(OfdmFormat format, int mostSamples)
{
    /// <summary>OFDM passes this many times its mean power in one sample of 1e13, so it proves an impulse.</summary>
    private const float Proof = 30;

    /// <summary>OFDM's own peaks above this hold −45 dB of its power, which is what blanking may cost.</summary>
    private const float Limit = 13;

    /// <summary>A radio's filter spreads an impulse, so the samples next to one are judged more strictly.</summary>
    private const float SkirtLimit = 4;

    /// <summary>The level leaves out the samples over this many times the last estimate of it.</summary>
    private const float LevelLimit = 8;

    /// <summary>Pulses are outside the band if it has under this share of what white ones would put there.</summary>
    private const double InBandShare = 0.5;

    private const int LevelRounds = 3;

    private readonly int window = format.FftSize / 2;
    private readonly float[] means = new float[2 * mostSamples / format.FftSize + 1];
    private readonly float[] levels = new float[2 * mostSamples / format.FftSize + 1];
    private readonly float[] peaks = new float[2 * mostSamples / format.FftSize + 1];
    private float[]? power;
    private IqBuffer? scratch;
    private ChannelFilter? filter;
    private int windows;

    public bool Detects(ReadOnlyIqSpan samples)
    {
        windows = Math.Max(1, samples.Length / window);
        for (int w = 0; w < windows; w++)
        {
            (means[w], peaks[w]) = IqSums.MeanAndPeak(samples[Window(w)]);
        }

        UpdateLevels();
        for (int w = 0; w < windows; w++)
        {
            if (peaks[w] > Proof * levels[w])
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Leaves the samples as they are unless it detects an impulse among them. Pulses that lie outside the band are
    /// filtered out, since blanking would take the signal under them too.
    /// </summary>
    public InterferenceKinds Blank(IqSpan samples)
    {
        if (!Detects(samples))
        {
            return InterferenceKinds.None;
        }

        scratch ??= new IqBuffer(mostSamples, 2);
        filter ??= new ChannelFilter(format);
        IqSpan original = scratch[0][..samples.Length],
            removed = scratch[1][..samples.Length];
        original.CopyFrom(samples);
        BlankDetected(samples);
        removed.CopyFrom(original);
        IqMath.Scale(-1, samples, removed, add: true);
        double energy = IqMath.Energy(removed);
        filter.Apply(removed);
        if (IqMath.Energy(removed) > InBandShare * energy * format.Subcarriers / format.FftSize)
        {
            return InterferenceKinds.Impulses;
        }

        samples.CopyFrom(original);
        filter.Apply(samples);
        if (!Detects(samples))
        {
            return InterferenceKinds.AdjacentChannel;
        }

        BlankDetected(samples);
        return InterferenceKinds.AdjacentChannel | InterferenceKinds.Impulses;
    }

    private void BlankDetected(IqSpan samples)
    {
        Span<float> powers = (power ??= new float[mostSamples]).AsSpan(0, samples.Length);
        powers.Clear();
        IqSums.AddPower(samples, powers);
        for (int round = 0; round < LevelRounds; round++)
        {
            for (int w = 0; w < windows; w++)
            {
                means[w] = MeanBelow(powers[Window(w)], LevelLimit * levels[w]);
            }

            UpdateLevels();
        }

        for (int w = 0; w < windows; w++)
        {
            (int first, int length) = Window(w).GetOffsetAndLength(powers.Length);
            for (int n = first; n < first + length; n++)
            {
                if (powers[n] > Limit * levels[w])
                {
                    n = BlankAround(n, samples, powers, SkirtLimit * levels[w]);
                }
            }
        }
    }

    private static float MeanBelow(ReadOnlySpan<float> powers, float limit)
    {
        (float sum, int count) = (0, 0);
        foreach (float value in powers)
        {
            if (value <= limit)
            {
                sum += value;
                count++;
            }
        }

        return sum / Math.Max(1, count);
    }

    /// <summary>Returns the last sample that it has blanked.</summary>
    private static int BlankAround(int peak, IqSpan samples, ReadOnlySpan<float> powers, float limit)
    {
        (int first, int last) = (peak, peak);
        while (first > 0 && powers[first - 1] > limit)
        {
            first--;
        }

        while (last + 1 < powers.Length && powers[last + 1] > limit)
        {
            last++;
        }

        samples[first..(last + 1)].Clear();
        return last;
    }

    /// <summary>The last one takes the remainder too.</summary>
    private Range Window(int index) => (index * window)..(index + 1 < windows ? (index + 1) * window : ^0);

    /// <summary>At either end a window stands in for its missing neighbour, since a signal may begin there.</summary>
    private void UpdateLevels()
    {
        for (int w = 0; w < windows; w++)
        {
            levels[w] = Math.Max(means[Math.Max(0, w - 1)], means[Math.Min(windows - 1, w + 1)]);
        }
    }
}
