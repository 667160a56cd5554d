using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GhcLink.Coding;

/// <summary>Turns LLRs into the decoder's bytes.</summary>
internal static class Quantiser
{
    /// <summary>
    /// Leaves room in a byte to take a contrary message out again. Without that room, beliefs weaken in every
    /// iteration, and about one block in a thousand fails far above the waterfall.
    /// </summary>
    public const int BeliefLimit = 90;

    /// <summary>A sure belief outweighs one check, and two checks can overrule it.</summary>
    public const int MessageLimit = 47;

    /// <summary>An LLR of just over 3, from which on a second bit no longer weakens a check's message.</summary>
    public const int CorrectionReach = 19;

    private const int StepsPerUnit = 6;

    public static void Quantise(in LdpcCode code, ReadOnlySpan<float> llrs, Span<sbyte> steps)
    {
        steps = steps[..llrs.Length];
        float scale = StepsPerUnit * LlrScale.Find(code, llrs);
        ref float llr = ref MemoryMarshal.GetReference(llrs);
        int at = 0;
        for (int n = Vector<float>.Count; at + 4 * n <= llrs.Length; at += 4 * n)
        {
            Vector<short> low = Vector.Narrow(Round(ref llr, at, scale), Round(ref llr, at + n, scale));
            Vector<short> high = Vector.Narrow(Round(ref llr, at + 2 * n, scale), Round(ref llr, at + 3 * n, scale));
            Vector.Narrow(low, high).CopyTo(steps[at..]);
        }

        for (; at < llrs.Length; at++)
        {
            steps[at] = (sbyte)MathF.Round(Math.Clamp(llrs[at] * scale, -BeliefLimit, BeliefLimit));
        }

        steps[code.InformationBits..code.FirstParityBit].Fill(sbyte.MaxValue);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Round(ref float llrs, int at, float scale)
    {
        Vector<float> steps = Vector.LoadUnsafe(ref llrs, (nuint)at) * scale;
        steps = Vector.MinNative(Vector.MaxNative(steps, new Vector<float>(-BeliefLimit)), new(BeliefLimit));

        // A float of this size has no fraction, so the sum is rounded, and its lowest byte is the answer.
        return Vector.AsVectorInt32(steps + new Vector<float>(3 << 22));
    }
}
