using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GhcLink.Coding;

/// <summary>The lanes of a vector are neighbouring checks of a row. Lanes past Zc hold garbage, never used.</summary>
internal sealed class LayeredDecoder<T> : LayeredDecoder
    where T : struct, ISoftLanes<T>
{
    private readonly Schedule schedule = new();
    private readonly ArraySegment<sbyte> received = Workspace.Aligned((BaseGraph.MaxColumns + 1) * Lifting.Largest);
    private readonly ArraySegment<sbyte> beliefs = Workspace.Aligned(BaseGraph.MaxCoreColumns * Schedule.ColumnStride);
    private readonly ArraySegment<sbyte> messages = Workspace.Aligned(BaseGraph.MaxEdges * Lifting.Largest);
    private readonly ArraySegment<sbyte> replies = Workspace.Aligned(3 * Lifting.Largest);

    private int Size => schedule.Code.LiftingSize;

    /// <summary>Zc, rounded up to whole vectors.</summary>
    private int Span => (Size + T.Count - 1) & -T.Count;

    public override void Load(in LdpcCode code, ulong rows, ReadOnlySpan<float> llrs)
    {
        schedule.Plan(code, rows);
        Quantiser.Quantise(code, llrs, received);

        // The core's rows have no parity of their own. They read known zeros, from just past the codeword.
        received.AsSpan(code.Length, Span).Fill(sbyte.MaxValue);
        messages.AsSpan(0, schedule.EdgeCount * Span).Clear();
        for (int column = 0, size = Size; column < code.Graph.CoreColumns; column++)
        {
            (int from, int to) = (column * size, column * Schedule.ColumnStride);
            int rotation = schedule.Rotation(column);
            CopyToBeliefs(from + rotation, size - rotation, to);
            CopyToBeliefs(from, size, to + size - rotation);
            CopyToBeliefs(from, rotation, to + 2 * size - rotation);
        }
    }

    public override void Iterate()
    {
        ref sbyte belief = ref First(beliefs);
        ref sbyte reply = ref First(replies);
        int size = Size;
        int span = Span;
        foreach (ref readonly Schedule.Layer layer in schedule.Layers)
        {
            ReadOnlySpan<Schedule.Edge> edges = schedule.Edges(layer);
            ref sbyte message = ref Unsafe.Add(ref First(messages), layer.FirstEdge * span);
            ref sbyte ownParity = ref Unsafe.Add(ref First(received), layer.OwnParity);
            RowUpdate<T>.UpdateChecks(edges, span, ref belief, ref message, ref reply, ref ownParity);
            RowUpdate<T>.UpdateBits(edges, span, size, ref belief, ref message, ref reply);
        }
    }

    public override bool CoreHolds(int tolerated = 0)
    {
        ref sbyte belief = ref First(beliefs);
        foreach (Schedule.Layer layer in schedule.Layers[..BaseGraph.CoreRows])
        {
            for (int z = 0; z < Size; z += T.Count)
            {
                T signs = default;
                foreach (Schedule.Edge edge in schedule.Edges(layer))
                {
                    signs ^= T.Load(ref belief, schedule.Find(edge.Column, edge.Shift) + z);
                }

                tolerated -= BitOperations.PopCount(signs.Negatives & FirstLanes(Size - z));
                if (tolerated < 0)
                {
                    return false;
                }
            }
        }

        return true;
    }

    public override bool Decide(Span<ulong> bits) => Pack(bits, asReceived: false);

    public override void DecideFailed(Span<ulong> bits) => Pack(bits, asReceived: !CoreHolds(tolerated: Size / 2));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref sbyte First(ArraySegment<sbyte> memory) =>
        ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(memory.Array!), memory.Offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong FirstLanes(int count) => count >= 64 ? ulong.MaxValue : (1UL << count) - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CopyToBeliefs(int from, int count, int to)
    {
        for (int z = 0; z < count; z += T.Count)
        {
            T.Load(ref First(received), from + z).Store(ref First(beliefs), to + z);
        }
    }

    private bool Pack(Span<ulong> bits, bool asReceived)
    {
        int size = Size;
        int length = schedule.Code.InformationBits;
        ulong undecided = 0;
        for (int column = 0, start = 0; start < length; column++, start += size)
        {
            int found = schedule.Find(column, 0);
            int count = Math.Min(size, length - start);
            for (int z = 0; z < count; z += T.Count)
            {
                T belief = T.Load(ref First(beliefs), found + z);
                if (asReceived)
                {
                    T input = T.Load(ref First(received), start + z);
                    belief = T.IfEqual(input, default, belief, input);
                }

                undecided |= belief.Zeros & FirstLanes(count - z);
                BitString.Append(BitString.Reverse(belief.Negatives), bits, start + z);
            }
        }

        return undecided == 0;
    }
}
