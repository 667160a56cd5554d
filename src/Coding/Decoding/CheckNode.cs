using System.Runtime.CompilerServices;

namespace GhcLink.Coding;

/// <summary>
/// A vector of check nodes: the product of their inputs' signs, and the three smallest magnitudes. Those three are
/// combined as belief propagation would (lambda-min decoding), and the rest change too little to matter.
/// </summary>
internal struct CheckNode<T>
    where T : struct, ISoftLanes<T>
{
    private T signs;
    private T least;
    private T second;
    private T third;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CheckNode(T firstBelief)
    {
        signs = firstBelief;
        least = T.Abs(firstBelief);
        second = third = T.Splat(sbyte.MaxValue);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T belief)
    {
        T size = T.Abs(belief);
        signs ^= belief;
        third = T.Min(third, T.Max(second, size));
        second = T.Min(second, T.Max(least, size));
        least = T.Min(least, size);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Replies Finish()
    {
        T toLeast = Combine(second, third);
        T toOthers = Combine(T.Min(least, toLeast), T.Max(least, toLeast));
        T limit = T.Splat(Quantiser.MessageLimit);
        return new(least, T.TimesSign(T.Min(toLeast, limit), signs), T.TimesSign(T.Min(toOthers, limit), signs));
    }

    /// <summary>The size of the LLR of two bits' sum: a - f(b - a) + f(a + b), for a no greater than b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Combine(T a, T b) => T.Excess(a, Correction(b - a) - Correction(a + b));

    /// <summary>f(x) = ln(1 + exp(-x)), as a line that falls to zero with a slope of a quarter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Correction(T x) => T.Quarter(T.Excess(T.Splat(Quantiser.CorrectionReach), x));

    /// <summary>A check sends two values: one to its least reliable bit, and one to all the others.</summary>
    public readonly struct Replies(T least, T toLeast, T toOthers)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T To(T belief) => T.TimesSign(T.IfEqual(T.Abs(belief), least, toLeast, toOthers), belief);
    }
}
