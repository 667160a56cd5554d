using System.Numerics;
using System.Runtime.InteropServices;

namespace GhcLink.Coding;

/// <summary>
/// Encodes and rate-matches one code block, with no CRC or interleaving. An instance is a workspace for one thread.
/// </summary>
public sealed class LdpcEncoder
{
    /// <summary>Room for a column twice over, so that any rotation of it is one stretch of bits.</summary>
    private const int ColumnWords = 16;

    private readonly ulong[] columns = new ulong[BaseGraph.MaxCoreColumns * ColumnWords];
    private readonly ulong[] sum = new ulong[ColumnWords];
    private readonly ulong[] codeword = new ulong[BitString.Words(BaseGraph.MaxColumns * Lifting.Largest)];
    private ulong[] selected = [];

    /// <summary>Where the information bits go before <see cref="Select"/>.</summary>
    internal Span<ulong> Information => codeword;

    /// <summary>Writes the first bits of redundancy version 0. Bits are packed, first bit highest.</summary>
    /// <param name="code">The code.</param>
    /// <param name="information">Its K bits.</param>
    /// <param name="codedBits">E, the bits to send. Beyond the length of the codeword they repeat.</param>
    /// <param name="coded">Room for them. The last byte is padded with zeros.</param>
    public void Encode(in LdpcCode code, ReadOnlySpan<byte> information, int codedBits, Span<byte> coded)
    {
        Require.Constructed(code, nameof(code));
        Require.Within(codedBits, 1, TransportFormat.MaxCodedBits);
        Require.AtLeast(information.Length, BitString.Bytes(code.InformationBits), nameof(information));
        Require.AtLeast(coded.Length, BitString.Bytes(codedBits), nameof(coded));
        BitString.FromBytes(information[..BitString.Bytes(code.InformationBits)], codeword);
        BitString.ToBytes(Select(code, 0, codedBits), codedBits, coded);
    }

    /// <summary>Encodes <see cref="Information"/>, and gives the bits of one transmission.</summary>
    internal Span<ulong> Select(in LdpcCode code, int redundancyVersion, int codedBits)
    {
        var selection = new BitSelection(code, redundancyVersion, codedBits);
        AppendParity(code, selection.Rows());
        Span<ulong> bits = Workspace.Reserve(ref selected, BitString.Words(codedBits));
        foreach ((int position, int offset, int count) in selection)
        {
            BitString.Append(codeword, position, count, bits, offset);
        }

        return bits;
    }

    private void AppendParity(in LdpcCode code, ulong rows)
    {
        BaseGraph graph = code.Graph;
        int size = code.LiftingSize;
        int first = graph.InformationColumns;
        BitString.ClearFrom(codeword.AsSpan(0, BitString.Words(code.FirstParityBit)), code.InformationBits);
        for (int column = 0; column < first; column++)
        {
            Keep(codeword, column * size, column, size);
        }

        // In the sum of the core rows, all parity cancels but one rotation of the first parity column.
        Sum(code, 0, BaseGraph.CoreRows, first);
        Keep(sum, 0, first, size);
        int edge = graph.FirstEdge(code.BaseGraph);
        int shift = graph.EdgeShifts(size)[edge + graph.EdgeColumns[edge..].IndexOf((byte)first)];
        BitString.Append(Column(first), size - shift, size, codeword, first * size);
        Keep(codeword, first * size, first, size);

        // Every other row then has one unknown column, which is its last and is not shifted.
        for (rows &= ~(1UL << (BaseGraph.CoreRows - 1)); rows != 0; rows &= rows - 1)
        {
            int row = BitOperations.TrailingZeroCount(rows);
            int column = first + row + (row < BaseGraph.CoreRows ? 1 : 0);
            Sum(code, row, row + 1, column);
            BitString.Append(sum, 0, size, codeword, column * size);
            if (row < BaseGraph.CoreRows)
            {
                Keep(sum, 0, column, size);
            }
        }
    }

    private Span<ulong> Column(int column) => columns.AsSpan(column * ColumnWords, ColumnWords);

    private void Keep(ReadOnlySpan<ulong> source, int from, int column, int size)
    {
        BitString.Append(source, from, size, Column(column), 0);
        BitString.Append(source, from, size, Column(column), size);
    }

    /// <summary>Adds up the rotated columns of some rows, as far as those columns are known.</summary>
    private void Sum(in LdpcCode code, int firstRow, int endRow, int knownColumns)
    {
        Range edges = code.Graph.FirstEdge(firstRow)..code.Graph.FirstEdge(endRow);
        ReadOnlySpan<byte> edgeColumns = code.Graph.EdgeColumns[edges];
        ReadOnlySpan<short> shifts = code.Graph.EdgeShifts(code.LiftingSize)[edges];
        ref ulong known = ref MemoryMarshal.GetArrayDataReference(columns);
        for (int word = 0; word * 64 < code.LiftingSize; word += Vector<ulong>.Count)
        {
            Vector<ulong> total = Vector<ulong>.Zero;
            for (int edge = 0; edge < edgeColumns.Length; edge++)
            {
                if (edgeColumns[edge] < knownColumns)
                {
                    int shift = shifts[edge];
                    var at = (nuint)(edgeColumns[edge] * ColumnWords + word + (shift >> 6));
                    total ^= Vector.LoadUnsafe(ref known, at) << shift;
                    total ^= Vector.LoadUnsafe(ref known, at + 1) >>> 1 >>> ~shift;
                }
            }

            total.CopyTo(sum, word);
        }
    }
}
