using System.Runtime.CompilerServices;

namespace GhcLink.Coding;

/// <summary>
/// The decoder's inner loops, for one row. Its messages lie vector by vector, and within that edge by edge. The two
/// halves are not inlined, so that each has the registers to itself.
/// </summary>
internal static class RowUpdate<T>
    where T : struct, ISoftLanes<T>
{
    /// <summary>Takes the row's last messages out of the beliefs. What is left is kept in their place.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void UpdateChecks(
        ReadOnlySpan<Schedule.Edge> edges,
        nint span,
        ref sbyte beliefs,
        ref sbyte message,
        ref sbyte replies,
        ref sbyte ownParity
    )
    {
        for (nint z = 0; z < span; z += T.Count)
        {
            // The row's own parity bit is in no other row, so its LLR stays as received, and is not updated.
            var check = new CheckNode<T>(T.Load(ref ownParity, z));
            ref sbyte belief = ref Unsafe.Add(ref beliefs, z);
            foreach (ref readonly Schedule.Edge edge in edges)
            {
                T others = T.Load(ref belief, edge.Read) - T.Load(ref message, 0);
                others.Store(ref message, 0);
                check.Add(others);
                message = ref Unsafe.Add(ref message, T.Count);
            }

            Replies(ref replies, z) = check.Finish();
        }
    }

    /// <summary>Goes backwards, so that a column's second copy covers the garbage after its first.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void UpdateBits(
        ReadOnlySpan<Schedule.Edge> edges,
        nint span,
        nint size,
        ref sbyte beliefs,
        ref sbyte messages,
        ref sbyte replies
    )
    {
        T lowest = T.Splat(-Quantiser.BeliefLimit);
        T highest = T.Splat(Quantiser.BeliefLimit);
        for (nint z = span - T.Count; z >= 0; z -= T.Count)
        {
            ref sbyte belief = ref Unsafe.Add(ref beliefs, z);
            ref sbyte copy = ref Unsafe.Add(ref belief, size);
            ref sbyte message = ref Unsafe.Add(ref messages, z * edges.Length);
            CheckNode<T>.Replies reply = Replies(ref replies, z);
            foreach (ref readonly Schedule.Edge edge in edges)
            {
                nint column = edge.Write;
                T others = T.Load(ref message, 0);
                T updated = T.Clamp(others + reply.To(others), lowest, highest);
                updated.Store(ref belief, column);
                updated.Store(ref copy, column);

                // Store the message as clamped. Subtracting the unclamped one would weaken a saturated belief.
                (updated - others).Store(ref message, 0);
                message = ref Unsafe.Add(ref message, T.Count);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref CheckNode<T>.Replies Replies(ref sbyte replies, nint z) =>
        ref Unsafe.As<sbyte, CheckNode<T>.Replies>(ref Unsafe.Add(ref replies, 3 * z));
}
