using GhcLink.Transforms;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>Finds the subcarriers of one OFDM symbol. An instance is a workspace for one thread.</summary>
internal sealed class SymbolDemodulator(OfdmFormat format)
{
    private readonly Fft fft = new(format.FftSize, Math.Sqrt(format.Subcarriers) / format.FftSize);

    public void OfSlot(ReadOnlyIqSpan slot, int symbol, IqSpan subcarriers) =>
        At(slot, format.StartOf(symbol) + format.PrefixOf(symbol), subcarriers);

    /// <summary>
    /// For the symbol whose prefix ends at <paramref name="body"/>. The window starts a little early, which keeps the
    /// next symbol's leading edge out. Moving that part to the end undoes the delay.
    /// </summary>
    public void At(ReadOnlyIqSpan samples, int body, IqSpan subcarriers)
    {
        int early = format.Backoff,
            half = subcarriers.Length / 2;
        IqSpan bins = fft.Input;
        bins[..^early].CopyFrom(samples.Slice(body, bins.Length - early));
        bins[^early..].CopyFrom(samples.Slice(body - early, early));
        fft.Forward(bins);
        subcarriers[..half].CopyFrom(bins[^half..]);
        subcarriers[half..].CopyFrom(bins[..half]);
    }

    /// <summary>Whether the last symbol had far more power on an unused subcarrier than on a used one.</summary>
    public bool HasPowerOutsideBand()
    {
        int half = format.Subcarriers / 2;
        IqSpan bins = fft.Input;
        return IqMath.Energy(bins[half..^half]) / (bins.Length - 2 * half)
            > (IqMath.Energy(bins[..half]) + IqMath.Energy(bins[^half..])) / half;
    }
}
