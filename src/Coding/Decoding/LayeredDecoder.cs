using System.Runtime.Intrinsics;

namespace GhcLink.Coding;

/// <summary>Belief propagation for one code block, a row of the base graph at a time.</summary>
internal abstract class LayeredDecoder
{
    /// <summary>The widest that the machine runs in hardware. Every width gives the same results.</summary>
    public static LayeredDecoder Create() =>
        Vector512.IsHardwareAccelerated ? new LayeredDecoder<SoftLanes512>()
        : Vector256.IsHardwareAccelerated ? new LayeredDecoder<SoftLanes256>()
        : new LayeredDecoder<SoftLanes128>();

    /// <summary>Starts on the LLRs of a codeword, given as far as the last of the rows that it needs.</summary>
    public abstract void Load(in LdpcCode code, ulong rows, ReadOnlySpan<float> llrs);

    public abstract void Iterate();

    /// <summary>Whether no more than so many of the core's checks fail.</summary>
    public abstract bool CoreHolds(int tolerated = 0);

    /// <summary>
    /// Writes the information bits. False if any has an LLR of 0: those come out as zeros, which pass every check.
    /// </summary>
    public abstract bool Decide(Span<ulong> bits);

    /// <summary>
    /// Writes the best guess at a block that failed. A decoder that is far from a codeword may have made things worse,
    /// so its decisions are then used only for bits that were not received.
    /// </summary>
    public abstract void DecideFailed(Span<ulong> bits);
}
