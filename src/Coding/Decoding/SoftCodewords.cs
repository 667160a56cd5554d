using System.Numerics;
using System.Runtime.InteropServices;

namespace GhcLink.Coding;

/// <summary>The sums of the LLRs received for each bit of some codewords of one code (TS 38.212, 5.4.2.1).</summary>
internal sealed class SoftCodewords
{
    /// <summary>Keeps any sum finite.</summary>
    private const float Largest = 1e30f;

    private float[] sums = [];
    private ulong[] rows = [];
    private LdpcCode code;

    /// <summary>Clears nothing yet: most blocks only ever use the start of their codeword.</summary>
    public void Reset(in LdpcCode newCode, int count)
    {
        code = newCode;
        Workspace.Reserve(ref sums, count * code.Length);
        Workspace.Reserve(ref rows, count).Clear();
    }

    public void Add(int block, ReadOnlySpan<float> llrs, int redundancyVersion)
    {
        var selection = new BitSelection(code, redundancyVersion, llrs.Length);
        Span<float> codeword = Extend(block, selection.Rows());
        foreach ((int position, int offset, int count) in selection)
        {
            Accumulate(llrs.Slice(offset, count), codeword.Slice(position, count));
        }
    }

    public void LoadInto(LayeredDecoder decoder, int block)
    {
        Span<float> codeword = Extend(block, (1 << BaseGraph.CoreRows) - 1);
        decoder.Load(code, rows[block], codeword);
    }

    /// <summary>A value that is not finite says nothing of its bit.</summary>
    private static void Accumulate(ReadOnlySpan<float> llrs, Span<float> sums)
    {
        ReadOnlySpan<Vector<float>> source = MemoryMarshal.Cast<float, Vector<float>>(llrs);
        Span<Vector<float>> target = MemoryMarshal.Cast<float, Vector<float>>(sums)[..source.Length];
        Vector<float> largest = new(Largest);
        for (int n = 0; n < source.Length; n++)
        {
            target[n] += Vector.ClampNative(source[n] & Vector.IsFinite(source[n]), -largest, largest);
        }

        for (int n = source.Length * Vector<float>.Count; n < llrs.Length; n++)
        {
            sums[n] += float.IsFinite(llrs[n]) ? Math.Clamp(llrs[n], -Largest, Largest) : 0;
        }
    }

    /// <summary>A codeword as far as its last row in use, once more rows are.</summary>
    private Span<float> Extend(int block, ulong moreRows)
    {
        int cleared = Extent(rows[block]);
        Span<float> codeword = sums.AsSpan(block * code.Length, Extent(rows[block] |= moreRows));
        codeword[cleared..].Clear();
        return codeword;
    }

    private int Extent(ulong used) =>
        used == 0 ? 0 : code.FirstParityBit + (BitOperations.Log2(used) + 1) * code.LiftingSize;
}
