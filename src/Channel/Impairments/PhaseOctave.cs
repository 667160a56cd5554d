using GhcLink.Randomness;
using GhcLink.Transforms;
using GhcLink.Vectors;
using MathNet.Numerics;

namespace GhcLink.Channel;

/// <summary>
/// A Gaussian phase, in turns, with the spectrum of a mask. Each octave filters white noise of its own for the top of
/// its band, and adds the next one, which runs at half its rate. All filters are finite, so nothing depends on what
/// was drawn before, and the octaves together cost twice the first.
/// </summary>
internal sealed class PhaseOctave
{
    private const int BlockBits = 10;
    private const int Block = 1 << BlockBits;
    private const int ShapeTaps = 64;
    private const int MidpointTaps = 16;

    /// <summary>
    /// In cycles per sample. An octave fades out from here to twice this, which leaves room for the filter that doubles
    /// its rate.
    /// </summary>
    private const double Edge = 1.0 / 6;

    private static readonly float[] Midpoint = InterpolationFilters.Midpoint(MidpointTaps, 2.1 * Edge);

    private readonly ulong seed;
    private readonly int depth;
    private readonly float[] shape;
    private readonly PhaseOctave? slower;
    private readonly float[] blocks;
    private readonly long?[] blockNumbers;

    /// <summary>Two blocks of white noise, since the filter reaches past the end of one.</summary>
    private readonly float[] white = new float[2 * Block];
    private long? secondWhite;

    public PhaseOctave(PhaseNoiseMask mask, double rate, ulong seed, int depth = 0)
    {
        this.seed = seed;
        this.depth = depth;

        // The last octave reaches down to 0 Hz, so the mask must be flat over what its filter cannot resolve.
        bool last = rate * Edge / 2 <= mask.LowestOffsetHz;
        slower = last ? null : new PhaseOctave(mask, rate / 2, seed, depth + 1);
        shape = Shape(frequency =>
        {
            double share = (depth == 0 ? 1 : LowPass(frequency)) - (last ? 0 : LowPass(2 * frequency));
            return Math.Sqrt(share * rate * Decibels.ToPower(mask.LevelAt(frequency * rate)));
        });

        // The first keeps enough for several antennas to ask for one long stretch in turn.
        blockNumbers = new long?[depth == 0 ? 16 : 2];
        blocks = new float[blockNumbers.Length * Block];
    }

    /// <summary>The phase from a position to the end of its block, good until the next call.</summary>
    public ReadOnlySpan<float> From(long position)
    {
        long number = position >> BlockBits;
        int slot = (int)(number & (blockNumbers.Length - 1));
        Span<float> block = blocks.AsSpan(slot * Block, Block);
        if (blockNumbers[slot] != number)
        {
            FilterWhite(number, block);
            slower?.AddAtTwiceTheRate(number * (Block / 2), block);
            blockNumbers[slot] = number;
        }

        return block[(int)(position & (Block - 1))..];
    }

    /// <summary>The share of the power at a frequency that falls to an octave and those below it.</summary>
    private static double LowPass(double frequency) =>
        (1 + double.CosPi(Math.Clamp(Math.Log2(frequency / Edge), 0, 1))) / 2;

    /// <summary>A windowed filter with a given gain, from noise of variance 1/2 in radians to turns.</summary>
    private static float[] Shape(Func<double, double> gainAt)
    {
        const int Points = 256;
        const int Middle = ShapeTaps / 2;
        double[] frequencies = [.. Enumerable.Range(0, Points).Select(k => (k + 0.5) / (2 * Points))];
        double[] gains = [.. frequencies.Select(gainAt)];
        double[] window = Window.Tukey(ShapeTaps + 1, 0.6);
        var taps = new float[ShapeTaps];
        for (int tap = 0; tap < ShapeTaps; tap++)
        {
            double sum = 0;
            for (int k = 0; k < Points; k++)
            {
                sum += gains[k] * double.CosPi(2 * frequencies[k] * (tap - Middle));
            }

            taps[tap] = (float)(window[tap] * sum / Points * Math.Sqrt(2) / Math.Tau);
        }

        return taps;
    }

    private void FilterWhite(long number, Span<float> block)
    {
        if (secondWhite == number)
        {
            white.AsSpan(Block).CopyTo(white);
        }
        else
        {
            DrawWhite(number, white.AsSpan(0, Block));
        }

        DrawWhite(number + 1, white.AsSpan(Block));
        secondWhite = number + 1;
        WeightedRows.Sum(shape, white, 1, block);
    }

    private void DrawWhite(long number, Span<float> values) =>
        Gaussian.Fill(
            new RandomKey(seed, Draw.PhaseNoise, number, depth),
            new IqSpan(values[..(Block / 2)], values[(Block / 2)..])
        );

    private void AddAtTwiceTheRate(long first, Span<float> block)
    {
        const int Before = MidpointTaps / 2 - 1;
        Span<float> own = stackalloc float[Block / 2 + MidpointTaps - 1];
        for (int done = 0, count; done < own.Length; done += count)
        {
            ReadOnlySpan<float> part = From(first - Before + done);
            count = Math.Min(own.Length - done, part.Length);
            part[..count].CopyTo(own[done..]);
        }

        Span<float> between = stackalloc float[Block / 2];
        WeightedRows.Sum(Midpoint, own, 1, between);
        for (int n = 0; n < between.Length; n++)
        {
            block[2 * n] += own[Before + n];
            block[2 * n + 1] += between[n];
        }
    }
}
