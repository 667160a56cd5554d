using System.Numerics;
using System.Runtime.InteropServices;

namespace GhcLink.Coding;

/// <summary>
/// Finds the factor that makes a block's LLRs plausible. The size of a true LLR says how much information it carries,
/// and a code decodes when that adds up to a little over its rate. LLRs that claim much less are mis-scaled or
/// hopeless, and those that claim much more are mis-scaled or easy, so bringing either towards that point loses
/// nothing. The constants are fitted to the waterfalls of rates from 1/8 to 15/16, with QPSK to 256-QAM.
/// </summary>
internal static class LlrScale
{
    private const int Samples = 256;

    /// <summary>Positive floats are ordered as their bits are, so searching these finds one to within 6%.</summary>
    private const int HighestBit = 1 << 30;
    private const int LowestBit = 1 << 19;

    private const float LargestFactor = 1e36f;

    public static float Find(in LdpcCode code, ReadOnlySpan<float> llrs)
    {
        llrs = llrs[(BaseGraph.PuncturedColumns * code.LiftingSize)..];
        Span<float> sizes = stackalloc float[Samples];
        for (int sample = 0; sample < Samples; sample++)
        {
            sizes[sample] = Math.Abs(llrs[(int)((uint)(sample * llrs.Length) / Samples)]);
        }

        int received = CountFrom(sizes, float.Epsilon);
        if (received == 0)
        {
            return 1;
        }

        // What the sampled bits must carry. Within the error of sampling of that, the LLRs are not scaled.
        float rate = Math.Min(0.95f, (float)code.InformationBits * Samples / (received * llrs.Length));
        float needed = received * rate * (1 + 0.25f * (1 - rate));
        if (Information(sizes, 1.2f) < needed)
        {
            return FactorFor(sizes, needed);
        }

        if (Information(sizes, 0.85f) < needed)
        {
            return 1;
        }

        // Weak bits must not vanish beside strong ones, which may not decode alone, and clean ones must stay firm.
        float forWeak = (0.4f + rate) / Ranked(sizes, (int)(received * (1 + rate) / 2));
        float forStrong = (2.5f + 6 * rate * rate) / Ranked(sizes, (int)(received * rate / 2));
        float least = Math.Min(1, Math.Max(forWeak, forStrong));
        return Information(sizes, least) < needed ? FactorFor(sizes, needed) : least;
    }

    private static float FactorFor(ReadOnlySpan<float> sizes, float information)
    {
        int found = 0;
        for (int bit = HighestBit; bit >= LowestBit; bit >>= 1)
        {
            float trial = BitConverter.Int32BitsToSingle(found | bit);
            found |= trial < LargestFactor && Information(sizes, trial) < information ? bit : 0;
        }

        return BitConverter.Int32BitsToSingle(found + LowestBit / 2);
    }

    /// <summary>The size that so many others exceed.</summary>
    private static float Ranked(ReadOnlySpan<float> sizes, int rank)
    {
        int found = 0;
        for (int bit = HighestBit; bit >= LowestBit; bit >>= 1)
        {
            found |= CountFrom(sizes, BitConverter.Int32BitsToSingle(found | bit)) > rank ? bit : 0;
        }

        return BitConverter.Int32BitsToSingle(found);
    }

    private static int CountFrom(ReadOnlySpan<float> sizes, float least)
    {
        Vector<int> count = Vector<int>.Zero;
        Vector<int> bound = new(BitConverter.SingleToInt32Bits(least) - 1);
        foreach (Vector<int> some in MemoryMarshal.Cast<float, Vector<int>>(sizes))
        {
            count -= (bound - some) >> 31;
        }

        return Vector.Sum(count);
    }

    /// <summary>
    /// In bits. An LLR of size x leaves an entropy near (1 + x² / 24)^-4. The sum is in whole numbers, so that its
    /// order, and with that the vector width, cannot matter.
    /// </summary>
    private static float Information(ReadOnlySpan<float> sizes, float factor)
    {
        const float Unit = 4096;
        Vector<int> entropy = Vector<int>.Zero;
        foreach (Vector<float> some in MemoryMarshal.Cast<float, Vector<float>>(sizes))
        {
            Vector<float> x = some * factor;
            Vector<float> root = Vector<float>.One + x * x * (1f / 24);
            entropy += Vector.ConvertToInt32Native(new Vector<float>(Unit) / (root * root * (root * root)));
        }

        return Samples - Vector.Sum(entropy) / Unit;
    }
}
