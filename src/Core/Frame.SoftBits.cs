using GhcLink.Vectors;

namespace GhcLink;

// The soft bits, which are worked out only if someone reads them.
public partial class Frame
{
    private readonly float[] symbolSnrs;
    private float[]? llrs;
    private float[]? payloadLlrs;
    private bool hasLlrs;

    /// <summary>
    /// With OFDM, layers or a scheme, the SNR of each of <see cref="Equalized"/> as the receiver knows it; otherwise
    /// empty.
    /// </summary>
    public Span<float> SymbolSnrs => symbolSnrs.AsSpan(0, Math.Min(symbolSnrs.Length, SymbolCount));

    /// <summary>
    /// ln P(0) / P(1) for each of <see cref="SentBits"/>. Unless a stage has filled them, the first read works them out
    /// from <see cref="Equalized"/> and the estimates. Before any receiver has filled those, they are NaN.
    /// </summary>
    public Span<float> Llrs => ComputeLlrs();

    /// <summary>
    /// <see cref="Llrs"/> with the scrambling undone: eight for each payload byte, most significant bit first.
    /// </summary>
    /// <exception cref="InvalidOperationException">The frame carries no payload.</exception>
    public ReadOnlySpan<float> PayloadLlrs => ComputePayloadLlrs();

    /// <summary>Makes the next read of <see cref="Llrs"/> work them out again, as after changing the symbols.</summary>
    public void ForgetLlrs() => hasLlrs = false;

    /// <summary>Works the soft bits out, unless this frame has them already.</summary>
    internal Span<float> ComputeLlrs()
    {
        Span<float> values = (llrs ??= new float[8 * Shape.MostSymbols]).AsSpan(0, BitCount);
        if (!hasLlrs)
        {
            Demap(values);
            hasLlrs = true;
        }

        return values;
    }

    /// <summary>Where the frame's scheme writes what it detects of some symbols.</summary>
    internal Detection DetectionOf(int first, int count)
    {
        int bits = Constellation.BitsPerSymbol;
        hasLlrs = Scheme.WritesLlrs;
        return new Detection(
            Constellation,
            Equalized.Slice(first, count),
            symbolSnrs.AsSpan(first, count),
            hasLlrs ? (llrs ??= new float[8 * Shape.MostSymbols]).AsSpan(first * bits, count * bits) : []
        );
    }

    internal ReadOnlySpan<float> ComputePayloadLlrs()
    {
        Scrambler scrambler = Scrambler
            ?? throw new InvalidOperationException("The frame carries no uncoded payload; read Llrs.");
        Span<float> values = (payloadLlrs ??= new float[8 * Shape.MostSymbols]).AsSpan(0, BitCount);
        scrambler.Apply(Index, ComputeLlrs(), values);
        return values[..(8 * PayloadLength)];
    }

    private void Demap(Span<float> values)
    {
        bool hasSnrs = symbolSnrs.Length > 0;
        double gain = hasSnrs ? 0 : Weights.Gain(Buffers.ChannelEstimate);

        // If there was a signal and every symbol is zero, a user's receiver has not filled Equalized.
        if (
            !Has(FrameParts.ChannelEstimate)
            || !(gain < 1e-20 || Equalized.I.ContainsAnyExcept(0f) || Equalized.Q.ContainsAnyExcept(0f))
        )
        {
            values.Fill(float.NaN);
        }
        else if (hasSnrs)
        {
            SoftBits.Decide(Equalized, Constellation, SymbolSnrs, values);
        }
        else
        {
            SoftBits.Decide(Equalized, Constellation, gain > 0 ? gain / NoiseEstimate : 0, values);
        }
    }
}
