using GhcLink.Transforms;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Looks for the rising chirp with a matched filter, a block at a time. A peak is judged against the filter's own mean
/// output on each antenna, so no level makes any difference.
/// </summary>
internal sealed class ChirpSearch
{
    private readonly Fft fft;
    private readonly IqBuffer filter;
    private readonly DcRemover dcRemover;
    private readonly ImpulseBlanker blanker;
    private readonly InterferenceFilter interference;

    /// <summary>The bins from the carrier to the band's edge.</summary>
    private readonly int edge;

    /// <summary>The output's power over its mean: of one antenna, and summed over all.</summary>
    private readonly float[] own;
    private readonly float[] power;

    /// <summary>Noise passes this about once in 1000 symbols: the tail of its power, for K looks in a symbol.</summary>
    private readonly double threshold;

    public ChirpSearch(ModemFormat format)
    {
        int size = format.Slot.FftSize;
        int width = format.Slot.Subcarriers;
        fft = new Fft(4 * size, 0.5 / Math.Sqrt(size));
        filter = new IqBuffer(4 * size);
        dcRemover = new DcRemover(4 * size);
        blanker = new(format.Slot, 4 * size);
        interference = new(format.Slot, 4 * size);
        edge = 4 * width / 2;
        own = new float[3 * size];
        power = new float[3 * size];
        threshold = Math.Log(width) + 7;

        var symbol = new Fft(size, 1 / Math.Sqrt(width));
        IqSpan rising = format.CreateChirps()[0];
        symbol.Input[..(width / 2)].CopyFrom(rising[(width / 2)..]);
        symbol.Input[^(width / 2)..].CopyFrom(rising[..(width / 2)]);
        symbol.Inverse(fft.Input[..size]);
        fft.Forward(filter[0]);
        foreach (ref float part in filter[0].Q)
        {
            part = -part;
        }
    }

    /// <summary>The places that one call tries.</summary>
    public int Step => power.Length;

    /// <summary>The samples that it reads.</summary>
    public int Reach => filter.Length;

    /// <summary>
    /// The sample after the prefix of the block's strongest chirp, if it has one. The sum over the antennas is surest
    /// when they are alike, and the best one alone when they are not, so either may find it.
    /// </summary>
    public long? Find(SampleHistory history, long first)
    {
        (int Place, double Excess) best = default;
        void Consider(float[] powers, int antennas)
        {
            // The tail of a gamma distribution moves out by so much for each further term.
            int peak = Largest.FirstWithin(powers, tie: 0);
            double excess = powers[peak] - threshold - 2.6 * (antennas - 1);
            best = excess > best.Excess ? (peak, excess) : best;
        }

        Array.Clear(power);
        for (int antenna = 0; antenna < history.Antennas; antenna++)
        {
            if (history.IsStuck(antenna, first, Reach) || !Correlate(history.At(antenna, first, Reach)))
            {
                continue;
            }

            IqSums.AddPower(fft.Input, power);
            if (history.Antennas > 1)
            {
                Array.Clear(own);
                IqSums.AddPower(fft.Input, own);
                Consider(own, 1);
            }
        }

        Consider(power, history.Antennas);
        return best.Excess > 0 ? first + best.Place : null;
    }

    /// <summary>Leaves the matched filter's output in the transform, at unit power. False for silence.</summary>
    private bool Correlate(ReadOnlyIqSpan samples)
    {
        double energy = IqMath.Energy(samples);
        if (!double.IsNormal(energy))
        {
            return false;
        }

        dcRemover.Apply(Math.Sqrt(Reach / energy), dcRemover.Mean(samples), samples, fft.Input);
        blanker.Blank(fft.Input);
        fft.Forward(fft.Input);
        if (MayHaveInterference(fft.Input))
        {
            fft.Inverse(fft.Input);
            interference.Apply(fft.Input);
            fft.Forward(fft.Input);
        }

        IqMath.Multiply(filter[0], fft.Input, fft.Input);
        fft.Inverse(fft.Input);
        IqSpan output = fft.Input[..Step];
        energy = IqMath.Energy(output);
        IqMath.Scale(Math.Sqrt(Step / energy), output, output);
        return energy > 0;
    }

    /// <summary>Whether it has a strong line, or nearly all its power outside the band. Less does no harm.</summary>
    private bool MayHaveInterference(ReadOnlyIqSpan spectrum)
    {
        (float mean, float peak) = IqSums.MeanAndPeak(spectrum);
        return peak > 30 * mean || IqMath.Energy(spectrum[edge..^edge]) > 0.95 * mean * Reach;
    }
}
