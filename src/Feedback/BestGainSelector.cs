using GhcLink.Vectors;

namespace GhcLink.Feedback;

/// <summary>
/// Chooses the entry with the largest ||hᵀW||². Gains within one part in a million go to the lowest index.
/// </summary>
/// <remarks>
/// The gain is hᵀ (W Wᴴ) conj(h), a sum of N² real products, so one matrix-vector product scores the whole codebook,
/// and entries that differ only in phase tie exactly. The table is kept between calls: give each thread its own
/// selector.
/// </remarks>
public sealed class BestGainSelector : IPrecoderSelector
{
    private const float Tie = 1e-6f;

    private Codebook? tabulated;
    private float[] table = [];

    /// <inheritdoc/>
    public int Choose(ReadOnlySpan<Complex> channel, Codebook codebook)
    {
        Require.Channels(channel.Length, codebook.Antennas);
        if (codebook != tabulated)
        {
            Tabulate(codebook);
        }

        Span<float> terms = stackalloc float[Terms(codebook)],
            gains = stackalloc float[Stride(codebook)];
        for (; !channel.IsEmpty; channel = channel[codebook.Antennas..])
        {
            AddTerms(channel[..codebook.Antennas], terms);
        }

        WeightedRows.Sum(terms, table, gains.Length, gains);

        // Padding scores zero, so it never comes before a real entry.
        return Largest.FirstWithin(gains, Tie);
    }

    private static void AddTerms(ReadOnlySpan<Complex> channel, Span<float> terms)
    {
        for (int i = 0, term = 0; i < channel.Length; i++)
        {
            (double re, double im) = (channel[i].Real, channel[i].Imaginary);
            terms[term++] += (float)(re * re + im * im);
            for (int k = 0; k < i; k++)
            {
                terms[term++] += (float)(re * channel[k].Real + im * channel[k].Imaginary);
                terms[term++] += (float)(im * channel[k].Real - re * channel[k].Imaginary);
            }
        }
    }

    private static int Terms(Codebook codebook) => (codebook.Antennas * codebook.Antennas + 3) / 4 * 4;

    private static int Stride(Codebook codebook) => (codebook.Count + Simd.Row - 1) / Simd.Row * Simd.Row;

    private void Tabulate(Codebook codebook)
    {
        int stride = Stride(codebook);
        table = new float[Terms(codebook) * stride];
        for (int entry = 0; entry < codebook.Count; entry++)
        {
            Precoder w = codebook[entry];
            Complex Gram(int i, int k) => w.RowProduct(i, k) * (2.0 / w.Beams);
            for (int i = 0, term = 0; i < codebook.Antennas; i++)
            {
                table[term++ * stride + entry] = (float)Gram(i, i).Real;
                for (int k = 0; k < i; k++)
                {
                    table[term++ * stride + entry] = (float)(2 * Gram(i, k).Real);
                    table[term++ * stride + entry] = (float)(-2 * Gram(i, k).Imaginary);
                }
            }
        }

        tabulated = codebook;
    }
}
