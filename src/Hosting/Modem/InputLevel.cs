using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GhcLink.Hosting;

/// <summary>
/// The level of a receiver's input, and how much of it was clipped. Clipping shows as a pile of numbers at the very
/// highest or lowest value, so it is found at any scale and in floats too.
/// </summary>
internal sealed class InputLevel
{
    /// <summary>Clipping this share of a Gaussian signal's numbers distorts it by about −38 dB.</summary>
    private const double Harmful = 0.002;

    private const float NearRail = 0.95f;

    private readonly float[] lastLargest = new float[2 * FrameShape.MaxReceiveAntennas];
    private double energy;
    private float peak;
    private long numbers;
    private long clipped;
    private long zeros;

    /// <summary>The mean over the antennas; null for silence.</summary>
    public double? PowerDb => energy > 0 ? Decibels.FromPower(2 * energy / numbers) : null;

    /// <summary>The largest I or Q; null for silence.</summary>
    public double? PeakDb => peak > 0 ? Decibels.FromPower((double)peak * peak) : null;

    /// <summary>The share of the I and Q values.</summary>
    public double ClippedShare => (double)clipped / Math.Max(1, numbers);

    /// <summary>The share of the input that lay in blocks of nothing but zeros.</summary>
    public double SilentShare => (double)zeros / Math.Max(1, numbers);

    /// <summary>Null unless there is enough to do harm.</summary>
    public string? Clipping =>
        ClippedShare < Harmful
            ? null
            : $"the input is clipped: {100 * ClippedShare:0.#}% of its I and Q values are at the limit; "
                + "lower the gain until the mean power is 15 dB under it";

    /// <summary>Returns the mean power of these samples in dBFS.</summary>
    public double Add(IqBuffer samples, int count)
    {
        double before = energy;
        bool isSilent = true;
        for (int antenna = 0; antenna < samples.Streams; antenna++)
        {
            isSilent &=
                Add(samples[antenna].I[..count], 2 * antenna) & Add(samples[antenna].Q[..count], 2 * antenna + 1);
        }

        zeros += isSilent ? 2L * count * samples.Streams : 0;
        return Decibels.FromPower((energy - before) / count / samples.Streams);
    }

    /// <summary>Returns whether all are zero.</summary>
    private bool Add(ReadOnlySpan<float> values, int plane)
    {
        ReadOnlySpan<Vector<float>> vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        (Vector<float> lows, Vector<float> highs, Vector<float> squares) = Scan(vectors, new(values[0]));
        (float lowest, float highest) = (values[0], values[0]);
        foreach (float value in values[(vectors.Length * Vector<float>.Count)..])
        {
            (lowest, highest) = (Math.Min(lowest, value), Math.Max(highest, value));
            energy += value * value;
        }

        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            (lowest, highest) = (Math.Min(lowest, lows[lane]), Math.Max(highest, highs[lane]));
        }

        // Only a block whose extreme has been met before, or is a new record, can be at a limit.
        float largest = Math.Max(-lowest, highest);
        ref float before = ref lastLargest[plane];
        if (largest >= peak || largest == before)
        {
            (int atRail, int nearRail) = CountRails(vectors, lowest, highest);

            // A signal of a few steps also piles up, but has no value near its largest, and is far from full scale.
            bool pilesUp = atRail > 5 + values.Length / 1000 && atRail > 1.5 * nearRail;
            clipped += pilesUp && (nearRail > 0 || largest >= 0.99) ? atRail : 0;
        }

        before = largest;
        energy += Vector.Sum(squares);
        peak = Math.Max(peak, largest);
        numbers += values.Length;
        return largest == 0;
    }

    /// <summary>A method of its own, so that the three stay in registers.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (Vector<float> Lows, Vector<float> Highs, Vector<float> Squares) Scan(
        ReadOnlySpan<Vector<float>> values,
        Vector<float> first
    )
    {
        Vector<float> lows = first,
            highs = first,
            squares = default;
        foreach (Vector<float> value in values)
        {
            lows = Vector.MinNative(lows, value);
            highs = Vector.MaxNative(highs, value);
            squares += value * value;
        }

        return (lows, highs, squares);
    }

    private static (int AtRail, int NearRail) CountRails(
        ReadOnlySpan<Vector<float>> values,
        float lowest,
        float highest
    )
    {
        // A comparison that holds is −1 in its lane.
        Vector<int> at = default,
            beyond = default;
        Vector<float> low = new(lowest),
            high = new(highest),
            margin = new((1 - NearRail) * (highest - lowest) / 2);
        foreach (Vector<float> value in lowest < highest ? values : [])
        {
            at -= Vector.Equals(value, low) | Vector.Equals(value, high);
            beyond -= Vector.LessThan(value, low + margin) | Vector.GreaterThan(value, high - margin);
        }

        return (Vector.Sum(at), Vector.Sum(beyond - at));
    }
}
