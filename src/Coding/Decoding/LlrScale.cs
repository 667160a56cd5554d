using System.Numerics;
using System.Runtime.InteropServices;

namespace GhcLink.Coding;

/// <summary>
/// Finds the factor that makes a block's LLRs plausible. Where a code just decodes, true LLRs have sizes that depend on
/// little but its rate, and those are left alone. Larger ones are mis-scaled or easy to decode, and smaller ones are
/// mis-scaled or hopeless, so bringing either towards those sizes loses nothing.
/// </summary>
internal static class LlrScale
{
    private const int Samples = 256;

    public static float Find(in LdpcCode code, ReadOnlySpan<float> llrs)
    {
        llrs = llrs[(BaseGraph.PuncturedColumns * code.LiftingSize)..];
        Span<float> sizes = stackalloc float[Samples];
        int received = 0;
        for (int sample = 0; sample < Samples; sample++)
        {
            float size = sizes[sample] = Math.Abs(llrs[sample * llrs.Length / Samples]);
            received += size > 0 ? 1 : 0;
        }

        if (received == 0)
        {
            return 1;
        }

        // Only the weak bits can ask for less and only the strong ones for more, so a mixture keeps both.
        float rate = Math.Min(0.95f, (float)code.InformationBits * Samples / (received * llrs.Length));
        float weak = Largest(sizes, (int)(received * (1 + rate) / 2));
        float strong = Largest(sizes, (int)(received * rate / 2));
        float most = (0.9f + 2 * rate) / weak;
        float least = (2 + 6 * rate * rate) / strong;
        return Math.Min(Math.Max(Math.Min(1, most), least), 1e36f);
    }

    /// <summary>
    /// The size that so many others exceed, to within 3%. Positive floats are ordered as their bits are.
    /// </summary>
    private static float Largest(ReadOnlySpan<float> sizes, int rank)
    {
        int found = 0;
        for (int bit = 1 << 30; bit >= 1 << 18; bit >>= 1)
        {
            Vector<int> trial = new(found | bit);
            Vector<int> reached = Vector<int>.Zero;
            foreach (Vector<int> some in MemoryMarshal.Cast<float, Vector<int>>(sizes))
            {
                reached -= Vector.GreaterThanOrEqual(some, trial);
            }

            found |= Vector.Sum(reached) > rank ? bit : 0;
        }

        return BitConverter.Int32BitsToSingle(found);
    }
}
