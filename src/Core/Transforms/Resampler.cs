using GhcLink.Vectors;

namespace GhcLink.Transforms;

/// <summary>
/// Resamples one plane of samples by a ratio near 1. A long filter finds the midpoints between the samples, and on the
/// signal of twice the rate a short one is enough for any point.
/// </summary>
internal sealed class Resampler
{
    /// <summary>Half of the long filter, and half of the short one, whose samples are half as far apart.</summary>
    public const int Latency = MidpointTaps / 2 + 2;

    /// <summary>Up to this share of the sample rate, on either side of 0, errors are 70 dB below the signal.</summary>
    public const double Band = 0.455;

    private const int MidpointTaps = 64;
    private const int History = MidpointTaps + 3;
    private const int Piece = 2048;

    /// <summary>Outputs between the times that the kernel's 32-bit fraction is set from the 64-bit one.</summary>
    private const int Stretch = 1024;

    private static readonly float[] Midpoint = InterpolationFilters.Midpoint(MidpointTaps, Band);

    private readonly float[] samples = new float[History + Piece + 1];
    private readonly float[] midpoints = new float[Piece + 4];

    // Times count half samples from the next input. These two have 64 bits of fraction.
    private Int128 stretchStart;
    private Int128 step;
    private int doneInStretch;

    /// <summary>With 32 bits of fraction. Rounding up means that no output comes before its time.</summary>
    private long ShortStep => (long)((step + uint.MaxValue) >> 32);

    private long NextOutput => (long)(stretchStart >> 32) + doneInStretch * ShortStep;

    /// <summary>The next output stays where it is, and those after it come at the new rate.</summary>
    public void SetOffset(double ppm)
    {
        const long One = 1_000_000_000_000_000;
        stretchStart = (Int128)NextOutput << 32;
        doneInStretch = 0;
        long ratio = One + (long)Math.Round(ppm * 1e9);
        step = (((Int128)One << 65) + ratio - 1) / ratio;
    }

    /// <summary>
    /// Forgets the past, and puts the next output a fraction of a sample after the next input, with no latency.
    /// </summary>
    public void Resynchronise(double fraction = 0)
    {
        samples.AsSpan(0, History).Clear();
        stretchStart = (Int128)(long)(2 * (Latency + fraction) * (1L << 32)) << 32;
        doneInStretch = 0;
    }

    /// <summary>Writes every output that falls before the end of the input, and returns how many.</summary>
    public int Process(ReadOnlySpan<float> input, Span<float> output)
    {
        int written = 0;
        for (int done = 0, count; done < input.Length; done += count)
        {
            count = Math.Min(Piece, input.Length - done);
            input.Slice(done, count).CopyTo(samples.AsSpan(History));
            FirFilter.Apply(Midpoint, samples, midpoints.AsSpan(0, count + 4));
            written += Interpolate(count, output[written..]);
            samples.AsSpan(count, History).CopyTo(samples);
            stretchStart -= (Int128)(2 * count) << 64;
        }

        return written;
    }

    private int Interpolate(int inputs, Span<float> output)
    {
        // Each of these comes half a sample after the midpoint of the same index.
        ReadOnlySpan<float> whole = samples.AsSpan(MidpointTaps / 2);
        int drift = (int)(ShortStep - (2L << 32)),
            written = 0;
        for (long time; (time = NextOutput) >> 33 < inputs;)
        {
            // Until the fraction wraps round, each output moves on by exactly one sample in both planes.
            int index = (int)(time >> 33);
            uint fraction = (uint)time;
            long untilWrap = drift == 0 ? Stretch : (drift > 0 ? ~fraction : fraction) / Math.Abs(drift) + 1;
            int count = (int)Math.Min(untilWrap, Math.Min(inputs - index, Stretch - doneInStretch));
            Span<float> run = output.Slice(written, count);
            FarrowKernel kernel =
                (time >> 32 & 1) == 0
                    ? new(midpoints.AsSpan(index), whole[index..], fraction, (uint)drift, run)
                    : new(whole[index..], midpoints.AsSpan(index + 1), fraction, (uint)drift, run);
            Simd.Run(ref kernel, count);
            written += count;
            doneInStretch += count;
            if (doneInStretch == Stretch)
            {
                stretchStart += Stretch * step;
                doneInStretch = 0;
            }
        }

        return written;
    }
}
