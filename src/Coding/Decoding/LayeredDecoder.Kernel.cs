using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GhcLink.Coding;

/// <summary>The lanes of a vector are neighbouring checks of a row. Lanes past Zc hold rubbish, never used.</summary>
internal sealed class LayeredDecoder<T> : LayeredDecoder
    where T : struct, ISoftLanes<T>
{
    private readonly Schedule schedule = new();
    private readonly ArraySegment<sbyte> received = Workspace.Aligned((BaseGraph.MaxColumns + 1) * Lifting.Largest);
    private readonly ArraySegment<sbyte> beliefs = Workspace.Aligned(BaseGraph.MaxCoreColumns * Schedule.ColumnStride);
    private readonly ArraySegment<sbyte> messages = Workspace.Aligned(BaseGraph.MaxEdges * Lifting.Largest);
    private readonly CheckNode<T>.Replies[] replies = new CheckNode<T>.Replies[Lifting.Largest / T.Count];

    private int Size => schedule.Code.LiftingSize;

    private int Vectors => (Size + T.Count - 1) / T.Count;

    public override void Load(in LdpcCode code, ulong rows, ReadOnlySpan<float> llrs)
    {
        schedule.Plan(code, rows);
        Quantiser.Quantise(code, llrs, received);
        messages.AsSpan(0, schedule.EdgeCount * Vectors * T.Count).Clear();
        for (int column = 0, size = Size; column < code.Graph.CoreColumns; column++)
        {
            (int from, int to) = (column * size, column * Schedule.ColumnStride);
            int rotation = schedule.Rotation(column) % size;
            Believe(from + rotation, size - rotation, to);
            Believe(from, size, to + size - rotation);
            Believe(from, rotation, to + 2 * size - rotation);
        }
    }

    public override void Iterate()
    {
        foreach (Schedule.Layer layer in schedule.Layers)
        {
            ref sbyte message = ref Unsafe.Add(ref First(messages), layer.FirstEdge * Vectors * T.Count);
            Listen(schedule.Edges(layer), layer.OwnParity, ref message);
            Reply(schedule.Edges(layer), ref message);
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

    public override void Salvage(Span<ulong> bits) => Pack(bits, asReceived: !CoreHolds(tolerated: Size / 2));

    private static ref sbyte First(ArraySegment<sbyte> memory) =>
        ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(memory.Array!), memory.Offset);

    private static ulong FirstLanes(int count) => count >= 64 ? ulong.MaxValue : (1UL << count) - 1;

    /// <summary>Takes a row's last messages out of the beliefs. What is left is kept in their place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Listen(ReadOnlySpan<Schedule.Edge> edges, int ownParity, ref sbyte message)
    {
        for (int vector = 0, vectors = Vectors; vector < vectors; vector++)
        {
            ref sbyte belief = ref Unsafe.Add(ref First(beliefs), vector * T.Count);
            var check = new CheckNode<T>();
            if (ownParity != 0)
            {
                // No other row speaks of this column, so it always says what was received, and needs no reply.
                check.Hear(T.Load(ref First(received), ownParity + vector * T.Count));
            }

            foreach (ref readonly Schedule.Edge edge in edges)
            {
                T others = T.Load(ref belief, edge.Read) - T.Load(ref message, 0);
                others.Store(ref message, 0);
                check.Hear(others);
                message = ref Unsafe.Add(ref message, T.Count);
            }

            replies[vector] = check.Conclude();
        }
    }

    /// <summary>Goes backwards, so that a column's second copy covers the rubbish after its first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reply(ReadOnlySpan<Schedule.Edge> edges, ref sbyte firstMessage)
    {
        for (int vector = Vectors - 1; vector >= 0; vector--)
        {
            ref sbyte belief = ref Unsafe.Add(ref First(beliefs), vector * T.Count);
            ref sbyte copy = ref Unsafe.Add(ref belief, Size);
            ref sbyte message = ref Unsafe.Add(ref firstMessage, vector * edges.Length * T.Count);
            CheckNode<T>.Replies reply = replies[vector];
            foreach (ref readonly Schedule.Edge edge in edges)
            {
                nint column = edge.Write;
                T others = T.Load(ref message, 0);
                T updated = others + reply.To(others);
                updated.Store(ref belief, column);
                updated.Store(ref copy, column);

                // Only what fitted may be taken out again, or a saturated belief would drain away.
                (updated - others).Store(ref message, 0);
                message = ref Unsafe.Add(ref message, T.Count);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Believe(int from, int count, int to)
    {
        for (int z = 0; z < count; z += T.Count)
        {
            T.Load(ref First(received), from + z).Store(ref First(beliefs), to + z);
        }
    }

    private bool Pack(Span<ulong> bits, bool asReceived)
    {
        (int size, int length) = (Size, schedule.Code.InformationBits);
        ulong tossUps = 0;
        for (int column = 0, start = 0; start < length; column++, start += size)
        {
            (int found, int count) = (schedule.Find(column, 0), Math.Min(size, length - start));
            for (int z = 0; z < count; z += T.Count)
            {
                T belief = T.Load(ref First(beliefs), found + z);
                if (asReceived)
                {
                    T heard = T.Load(ref First(received), start + z);
                    belief = T.IfEqual(heard, default, belief, heard);
                }

                tossUps |= belief.Zeros & FirstLanes(count - z);
                BitString.Append(BitString.Reverse(belief.Negatives), bits, start + z);
            }
        }

        return tossUps == 0;
    }
}
