using GhcLink.Transforms;
using GhcLink.Vectors;

namespace GhcLink.Tx;

/// <summary>Makes the samples of one OFDM symbol. An instance is a workspace for one thread.</summary>
internal sealed class SymbolModulator(OfdmFormat format)
{
    private readonly Fft fft = new(format.FftSize, 1 / Math.Sqrt(format.Subcarriers));

    /// <summary>Writes the prefix and the symbol to the start of the samples, and returns their energy.</summary>
    public double Modulate(ReadOnlyIqSpan subcarriers, IqSpan samples, int prefix)
    {
        int half = subcarriers.Length / 2,
            size = format.FftSize;
        fft.Input[..half].CopyFrom(subcarriers[half..]);
        fft.Input[half..^half].Clear();
        fft.Input[^half..].CopyFrom(subcarriers[..half]);
        fft.Inverse(samples.Slice(prefix, size));
        samples[..prefix].CopyFrom(samples.Slice(size, prefix));
        return IqMath.Energy(samples[..(prefix + size)]);
    }
}
