using System.Collections.Concurrent;
using GhcLink.Learning;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Wiener's filter from one antenna's pilots to every subcarrier, for a channel whose power is even over a span of
/// delays around zero. Spans and SNRs lie on a grid, and each filter is designed when it is first needed.
/// </summary>
internal sealed class FrequencyFilter
{
    private const int MaxTaps = 48;

    /// <summary>
    /// The pilots that a window moves on by. Only its middle third is used, except at the band's edges.
    /// </summary>
    private const int Hop = 16;

    private static readonly ConcurrentDictionary<
        (int Taps, int Spacing, int Width, int Snr, int Twelfths),
        FrequencyFilter
    > Designed = new();

    private readonly int taps;
    private readonly int spacing;

    /// <summary>
    /// A row for each pilot of the window, with a column for each subcarrier from one spacing before it.
    /// </summary>
    private readonly float[] matrix;

    private FrequencyFilter(int taps, int spacing, double width, double snr, double shift)
    {
        this.taps = taps;
        this.spacing = spacing;
        matrix = new float[Padded * Columns];
        var gram = new Complex[taps * taps];
        for (int i = 0; i < gram.Length; i++)
        {
            gram[i] = Correlation(width, i / taps - i % taps) + (i / taps == i % taps ? 1 / snr : 0);
        }

        NormalEquations.Factor(gram, taps);
        var weights = new Complex[taps];
        for (int column = 0; column < Columns; column++)
        {
            for (int tap = 0; tap < taps; tap++)
            {
                weights[tap] = Correlation(width, tap + 1 - (double)column / spacing - shift);
            }

            NormalEquations.Substitute(gram, weights);
            NoiseGain = column == Columns / 2 ? weights.Energy() : NoiseGain;
            for (int tap = 0; tap < taps; tap++)
            {
                matrix[tap * Columns + column] = (float)weights[tap].Real;
            }
        }
    }

    /// <summary>The share of a pilot's noise that is left in an estimate.</summary>
    public double NoiseGain { get; }

    private int Columns => (taps + 2) * spacing;

    /// <summary>The weights of a sum must be a multiple of 4.</summary>
    private int Padded => (taps + 3) / 4 * 4;

    /// <summary>That of the channel at two places so many pilots apart.</summary>
    public static double Correlation(double width, double pilots) =>
        pilots == 0 ? 1 : double.SinPi(width * pilots) / (Math.PI * width * pilots);

    /// <param name="pilots">Those of one antenna in a symbol.</param>
    /// <param name="spacing">Subcarriers from one to the next.</param>
    /// <param name="measured">What they have shown.</param>
    public static FrequencyFilter For(int pilots, int spacing, in PilotStatistics measured) =>
        OverAll(pilots / 4 * 4, spacing, measured);

    /// <summary>
    /// The same for a run that may be short, and so must not leave a pilot out. Its estimates are for places that lie
    /// so many <paramref name="twelfths"/> of a spacing further on.
    /// </summary>
    public static FrequencyFilter OverAll(int pilots, int spacing, in PilotStatistics measured, int twelfths = 0)
    {
        // Both are rounded up, since too narrow or too smooth a filter costs far more than the opposite.
        int width = int.CreateSaturating(Math.Clamp(-2 * Math.Log2(measured.Width), 0, 14)),
            snr = int.CreateSaturating(Math.Clamp(Math.Ceiling(Math.Log2(measured.Power / measured.Noise) / 2), -2, 9));
        return Designed.GetOrAdd((Math.Min(MaxTaps, pilots), spacing, width, snr, twelfths), static key =>
            new(key.Taps, key.Spacing, Math.Pow(2, -key.Width / 2.0), Math.Pow(4, key.Snr), key.Twelfths / 12.0)
        );
    }

    /// <summary>The first pilot lies on subcarrier <paramref name="offset"/>.</summary>
    public void Apply(ReadOnlyIqSpan pilots, int offset, IqSpan channel)
    {
        if (taps != Padded)
        {
            var padded = new IqSpan(stackalloc float[Padded], stackalloc float[Padded]);
            padded[..taps].CopyFrom(pilots);
            Sum(padded, spacing - offset, channel);
            return;
        }

        int hop = taps == pilots.Length ? channel.Length : (taps < MaxTaps ? taps / 3 : Hop) * spacing;
        for (int first = 0; first < channel.Length; first += hop)
        {
            int start = Math.Clamp((first + hop / 2) / spacing - taps / 2, 0, pilots.Length - taps);
            IqSpan part = channel[first..Math.Min(channel.Length, first + hop)];
            Sum(pilots.Slice(start, taps), first - offset - (start - 1) * spacing, part);
        }
    }

    private void Sum(ReadOnlyIqSpan pilots, int firstColumn, IqSpan part)
    {
        WeightedRows.Sum(pilots.I, matrix.AsSpan(firstColumn), Columns, part.I);
        WeightedRows.Sum(pilots.Q, matrix.AsSpan(firstColumn), Columns, part.Q);
    }
}
