using GhcLink.Transforms;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Looks for the rising chirp with a matched filter, a block at a time. A peak is judged against the filter's own mean
/// output, so neither the level nor a steady tone makes any difference.
/// </summary>
internal sealed class ChirpSearch
{
    private readonly Fft fft;
    private readonly IqBuffer filter;
    private readonly DcRemover dcRemover;
    private readonly float[] power;
    private readonly double threshold;

    public ChirpSearch(ModemFormat format, int antennas)
    {
        int size = format.Slot.FftSize;
        int width = format.Slot.Subcarriers;
        fft = new Fft(4 * size, 0.5 / Math.Sqrt(size));
        filter = new IqBuffer(4 * size);
        dcRemover = new DcRemover(4 * size);
        power = new float[3 * size];

        // Noise passes this about once in 1000 symbols: the tail of a gamma distribution, for K looks in a symbol.
        threshold = (Math.Log(width) + 7 + 2.6 * (antennas - 1)) / antennas;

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

    /// <summary>The sample after the prefix of the block's strongest chirp, if it has one.</summary>
    public long? Find(SampleHistory history, long first)
    {
        double energy = 0;
        for (int antenna = 0; antenna < history.Antennas; antenna++)
        {
            energy += IqMath.Energy(history.At(antenna, first, Reach));
        }

        if (!double.IsNormal(energy))
        {
            return null;
        }

        Array.Clear(power);
        double total = 0;
        for (int antenna = 0; antenna < history.Antennas; antenna++)
        {
            ReadOnlyIqSpan samples = history.At(antenna, first, Reach);
            dcRemover.Apply(Math.Sqrt(Reach / energy), dcRemover.Mean(samples), samples, fft.Input);
            fft.Forward(fft.Input);
            IqMath.Multiply(filter[0], fft.Input, fft.Input);
            fft.Inverse(fft.Input);
            IqSums.AddPower(fft.Input, power);
            total += IqMath.Energy(fft.Input[..Step]);
        }

        int peak = Largest.FirstWithin(power, tie: 0);
        return power[peak] > threshold * total / Step ? first + peak : null;
    }
}
