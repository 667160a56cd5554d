using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GhcLink.Coding;

/// <summary>Turns LLRs into the decoder's bytes.</summary>
internal static class Quantiser
{
    public const float StepsPerUnit = 8;
    public const int MessageLimit = 63;
    public const int CorrectionReach = 23;
    public const float ReceivedLimit = 100;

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
            steps[at] = (sbyte)MathF.Round(Math.Clamp(llrs[at] * scale, -ReceivedLimit, ReceivedLimit));
        }

        steps[code.InformationBits..code.FirstParityBit].Fill(sbyte.MaxValue);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Round(ref float llrs, int at, float scale)
    {
        var limit = new Vector<float>(ReceivedLimit);
        Vector<float> steps = Vector.ClampNative(Vector.LoadUnsafe(ref llrs, (nuint)at) * scale, -limit, limit);
        return Vector.ConvertToInt32Native(Vector.Round(steps));
    }
}
