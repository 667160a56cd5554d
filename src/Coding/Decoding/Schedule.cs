using System.Numerics;
using System.Runtime.CompilerServices;

namespace GhcLink.Coding;

/// <summary>
/// The rows that a decoder visits, and where each finds its columns. A row stores a column as it saw it, rotated, and
/// twice over. The next row's rotation is then a plain read from an offset, and nothing is ever rotated back.
/// </summary>
internal sealed class Schedule
{
    /// <summary>Two copies of a column, and a vector to spare.</summary>
    public const int ColumnStride = 2 * Lifting.Largest + 64;

    private readonly Layer[] layers = new Layer[BaseGraph.MaxRows];
    private readonly Edge[] edges = new Edge[BaseGraph.MaxEdges];
    private readonly int[] rotations = new int[BaseGraph.MaxCoreColumns];
    private ulong rows;

    public LdpcCode Code { get; private set; }

    public int EdgeCount { get; private set; }

    public ReadOnlySpan<Layer> Layers => layers.AsSpan(0, BitOperations.PopCount(rows));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Edge> Edges(in Layer layer) => edges.AsSpan(layer.FirstEdge, layer.Degree);

    /// <summary>The bit with which a column starts between iterations.</summary>
    public int Rotation(int column) => rotations[column];

    /// <summary>Where a column can be read from one of its bits on, between iterations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(int column, int bit)
    {
        int offset = bit - rotations[column];
        return column * ColumnStride + offset + ((offset >> 31) & Code.LiftingSize);
    }

    public void Plan(in LdpcCode code, ulong neededRows)
    {
        if (code == Code && neededRows == rows)
        {
            return;
        }

        Code = code;
        rows = neededRows;
        ListEdges();

        // The rotations are now those that an iteration leaves, so they are also those that it finds.
        foreach (ref Edge edge in edges.AsSpan(0, EdgeCount))
        {
            edge = edge with { Read = (short)Find(edge.Column, edge.Shift) };
            rotations[edge.Column] = edge.Shift;
        }
    }

    private void ListEdges()
    {
        BaseGraph graph = Code.Graph;
        int size = Code.LiftingSize;
        ReadOnlySpan<short> shifts = graph.EdgeShifts(size);
        int count = 0;
        int layer = 0;
        Array.Clear(rotations);
        for (ulong left = rows; left != 0; left &= left - 1)
        {
            int row = BitOperations.TrailingZeroCount(left);
            int first = count;
            for (int edge = graph.FirstEdge(row); edge < graph.FirstEdge(row + 1); edge++)
            {
                // A column of nothing but filler changes no check.
                byte column = graph.EdgeColumns[edge];
                if (column * size < Code.InformationBits || column >= graph.InformationColumns)
                {
                    edges[count++] = new(column, shifts[edge], 0, (short)(column * ColumnStride));
                    rotations[column] = shifts[edge];
                }
            }

            int ownParity = row < BaseGraph.CoreRows ? Code.Length : (graph.InformationColumns + row) * size;
            layers[layer++] = new(first, count - first, ownParity);
        }

        EdgeCount = count;
    }

    /// <summary>A row. Its own parity column is a position in the codeword, or its end for the core.</summary>
    public readonly record struct Layer(int FirstEdge, int Degree, int OwnParity);

    /// <summary>A column in a row, and where in the beliefs the row reads and writes it.</summary>
    public readonly record struct Edge(short Column, short Shift, short Read, short Write);
}
