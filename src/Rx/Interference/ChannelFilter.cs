using GhcLink.Transforms;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// A low-pass filter around the used subcarriers, half a symbol long and without delay, by overlap-save. It is flat to
/// 4 subcarriers beyond them, which leaves room for a carrier offset, and 74 dB down from 16 beyond them.
/// </summary>
internal sealed class ChannelFilter
{
    /// <summary>The subcarriers from the band's edge to the cut-off.</summary>
    public const int Margin = 10;

    private readonly Fft fft;
    private readonly IqBuffer response;

    /// <summary>The end of the last block as it came, which the output has since replaced.</summary>
    private readonly IqBuffer overlap;

    public ChannelFilter(OfdmFormat format)
    {
        int size = 2 * format.FftSize,
            half = format.FftSize / 4;
        double band = (format.Subcarriers + 2.0 * Margin) / format.FftSize;
        fft = new Fft(size, 1);
        response = new IqBuffer(size);
        overlap = new IqBuffer(half);
        for (int n = -half; n <= half; n++)
        {
            double blackman = 0.42 + 0.5 * double.CosPi((double)n / half) + 0.08 * double.CosPi(2.0 * n / half),
                sinc = n == 0 ? band : double.SinPi(band * n) / (Math.PI * n);
            fft.Input.I[n & (size - 1)] = (float)(blackman * sinc / size);
        }

        fft.Forward(response[0]);
    }

    /// <summary>Filters in place, as if there were silence on either side.</summary>
    public void Apply(IqSpan samples)
    {
        int half = overlap.Length,
            hop = response.Length - 2 * half;
        IqSpan block = fft.Input;
        overlap[0].Clear();
        for (int first = 0; first < samples.Length; first += hop)
        {
            IqSpan rest = samples[first..];
            int read = Math.Min(rest.Length, hop + half),
                written = Math.Min(rest.Length, hop);
            block[..half].CopyFrom(overlap[0]);
            block.Slice(half, read).CopyFrom(rest[..read]);
            block[(half + read)..].Clear();
            overlap[0].CopyFrom(block.Slice(hop, half));
            fft.Forward(block);
            IqMath.Multiply(response[0], block, block);
            fft.Inverse(block);
            rest[..written].CopyFrom(block.Slice(half, written));
        }
    }
}
