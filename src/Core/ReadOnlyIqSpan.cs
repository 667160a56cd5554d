using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GhcLink;

/// <summary>An <see cref="IqSpan"/> that cannot be written.</summary>
public readonly ref struct ReadOnlyIqSpan
{
    /// <summary>Views two planes of one length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlyIqSpan(ReadOnlySpan<float> i, ReadOnlySpan<float> q)
    {
        Require.Length(q.Length, i.Length);
        I = i;
        Q = q;
    }

    /// <summary>The real parts.</summary>
    public ReadOnlySpan<float> I { get; }

    /// <summary>The imaginary parts.</summary>
    public ReadOnlySpan<float> Q { get; }

    /// <summary>The number of samples.</summary>
    public int Length => I.Length;

    /// <summary>One sample.</summary>
    public Complex this[int index] => new(I[index], Q[index]);

    /// <inheritdoc cref="IqSpan.Slice"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlyIqSpan Slice(int start, int length) => new(I.Slice(start, length), Q.Slice(start, length));

    /// <summary>Writes the samples as interleaved floats, I, Q, I, Q, ..., to the start of the destination.</summary>
    public void CopyTo(Span<float> interleaved)
    {
        interleaved = interleaved[..(2 * Length)];

        // A sample is one 64-bit lane, with I in its low half.
        Span<Vector<ulong>> pairs = MemoryMarshal.Cast<float, Vector<ulong>>(interleaved);
        ReadOnlySpan<Vector<uint>> i = MemoryMarshal.Cast<float, Vector<uint>>(I);
        ReadOnlySpan<Vector<uint>> q = MemoryMarshal.Cast<float, Vector<uint>>(Q);
        for (int k = 0; k < i.Length; k++)
        {
            pairs[2 * k] = Vector.WidenLower(i[k]) | Vector.WidenLower(q[k]) << 32;
            pairs[2 * k + 1] = Vector.WidenUpper(i[k]) | Vector.WidenUpper(q[k]) << 32;
        }

        for (int n = i.Length * Vector<uint>.Count; n < Length; n++)
        {
            (interleaved[2 * n], interleaved[2 * n + 1]) = (I[n], Q[n]);
        }
    }

    /// <summary>Writes the samples as complex numbers to the start of the destination.</summary>
    public void CopyTo(Span<Complex> destination)
    {
        destination = destination[..Length];
        for (int n = 0; n < Length; n++)
        {
            destination[n] = this[n];
        }
    }

    /// <summary>A copy that is safe to keep.</summary>
    public Complex[] ToArray()
    {
        var copy = new Complex[Length];
        CopyTo(copy);
        return copy;
    }
}
