using GhcLink.Vectors;
using MathNet.Numerics;

namespace GhcLink.IO;

/// <summary>
/// Turns real streams into their positive frequencies, (x + j Hilbert(x)) / √2, which have the same power. The output
/// is not delayed, so the last <see cref="Lookahead"/> samples are held until more input comes, or the input ends.
/// </summary>
internal sealed class AnalyticSignal
{
    /// <summary>√2, which gives the real part the power of the complex signal.</summary>
    public const float RealGain = 1.41421356f;

    /// <summary>With this window, images are 70 dB down from 0.0025 of the rate, at the least look-ahead.</summary>
    private const double KaiserBeta = 7;
    private const int MinLookahead = 512;

    private readonly float[] taps;
    private readonly float[][] histories;
    private readonly float[] quadrature;
    private int toSkip;
    private int toFlush;

    /// <summary>Above 48 kHz the filter grows with the rate, to keep its lower edge near 120 Hz.</summary>
    public AnalyticSignal(int streams, double? sampleRate, int maxSamples)
    {
        Lookahead = MinLookahead * (int)Math.Clamp(Math.Ceiling(sampleRate / 48e3 ?? 1), 1, 8) - 1;

        // The taps at even distances are zero, and are left out.
        taps = [.. Enumerable.Range(0, Lookahead + 1).Select(k => Tap(Lookahead - 2 * k))];
        histories = [.. Enumerable.Range(0, streams).Select(_ => new float[2 * Lookahead + maxSamples])];
        quadrature = new float[maxSamples];
        toSkip = toFlush = Lookahead;
    }

    public int Lookahead { get; }

    /// <summary>Whether the end of the input has brought out every sample.</summary>
    public bool IsFlushed => toFlush == 0;

    /// <summary>
    /// Replaces interleaved real numbers with interleaved I/Q, and returns how many numbers that is. A count of 0 is
    /// the end of the input, and is repeated until <see cref="IsFlushed"/>.
    /// </summary>
    public int Convert(Span<float> values, int numbers)
    {
        int streams = histories.Length,
            count = numbers / streams;
        if (count == 0)
        {
            count = Math.Min(toFlush, quadrature.Length);
            toFlush -= count;
            values[..(count * streams)].Clear();
        }

        for (int i = 0; i < count * streams; i++)
        {
            histories[i % streams][2 * Lookahead + i / streams] = values[i] / RealGain;
        }

        int skipped = Math.Min(toSkip, count);
        toSkip -= skipped;
        for (int stream = 0; stream < streams; stream++)
        {
            float[] history = histories[stream];
            WeightedRows.Sum(taps, history, 2, quadrature.AsSpan(0, count));
            for (int n = skipped, at = 2 * stream; n < count; n++, at += 2 * streams)
            {
                (values[at], values[at + 1]) = (history[Lookahead + n], quadrature[n]);
            }

            history.AsSpan(count, 2 * Lookahead).CopyTo(history);
        }

        return 2 * streams * (count - skipped);
    }

    private float Tap(int distance)
    {
        double edge = (double)distance / (Lookahead + 1);
        double window =
            SpecialFunctions.BesselI0(KaiserBeta * Math.Sqrt(1 - edge * edge)) / SpecialFunctions.BesselI0(KaiserBeta);
        return (float)(2 / (Math.PI * distance) * window);
    }
}
