using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GhcLink;

/// <summary>
/// Complex samples held as two planes of floats, I and Q. It is a view: it owns nothing and cannot be stored.
/// </summary>
public readonly ref struct IqSpan
{
    /// <summary>Views two planes of one length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IqSpan(Span<float> i, Span<float> q)
    {
        Require.Length(q.Length, i.Length);
        I = i;
        Q = q;
    }

    /// <summary>The real parts.</summary>
    public Span<float> I { get; }

    /// <summary>The imaginary parts.</summary>
    public Span<float> Q { get; }

    /// <summary>The number of samples.</summary>
    public int Length => I.Length;

    /// <summary>One sample. Loops over <see cref="I"/> and <see cref="Q"/> are faster.</summary>
    public Complex this[int index]
    {
        get => new(I[index], Q[index]);
        set => (I[index], Q[index]) = ((float)value.Real, (float)value.Imaginary);
    }

    /// <summary>The same samples, read-only.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator ReadOnlyIqSpan(IqSpan span) => new(span.I, span.Q);

    /// <summary>A part of the samples; this also serves ranges such as <c>samples[4..]</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IqSpan Slice(int start, int length) => new(I.Slice(start, length), Q.Slice(start, length));

    /// <summary>Sets every sample to zero.</summary>
    public void Clear()
    {
        I.Clear();
        Q.Clear();
    }

    /// <summary>Takes exactly <see cref="Length"/> samples from other planes.</summary>
    public void CopyFrom(ReadOnlyIqSpan source)
    {
        Require.Length(source.Length, Length);
        source.I.CopyTo(I);
        source.Q.CopyTo(Q);
    }

    /// <summary>Takes exactly <see cref="Length"/> samples from interleaved floats: I, Q, I, Q, ...</summary>
    public void CopyFrom(ReadOnlySpan<float> interleaved)
    {
        Require.Length(interleaved.Length, 2 * Length);

        // A sample is one 64-bit lane, with I in its low half.
        ReadOnlySpan<Vector<ulong>> pairs = MemoryMarshal.Cast<float, Vector<ulong>>(interleaved);
        Span<Vector<uint>> i = MemoryMarshal.Cast<float, Vector<uint>>(I);
        Span<Vector<uint>> q = MemoryMarshal.Cast<float, Vector<uint>>(Q);
        for (int k = 0; k < i.Length; k++)
        {
            (Vector<ulong> first, Vector<ulong> second) = (pairs[2 * k], pairs[2 * k + 1]);
            i[k] = Vector.Narrow(first, second);
            q[k] = Vector.Narrow(first >>> 32, second >>> 32);
        }

        for (int n = i.Length * Vector<uint>.Count; n < Length; n++)
        {
            (I[n], Q[n]) = (interleaved[2 * n], interleaved[2 * n + 1]);
        }
    }

    /// <summary>Takes exactly <see cref="Length"/> complex numbers.</summary>
    public void CopyFrom(ReadOnlySpan<Complex> source)
    {
        Require.Length(source.Length, Length);
        for (int n = 0; n < Length; n++)
        {
            this[n] = source[n];
        }
    }

    /// <inheritdoc cref="ReadOnlyIqSpan.CopyTo(Span{float})"/>
    public void CopyTo(Span<float> interleaved) => ((ReadOnlyIqSpan)this).CopyTo(interleaved);

    /// <inheritdoc cref="ReadOnlyIqSpan.CopyTo(Span{Complex})"/>
    public void CopyTo(Span<Complex> destination) => ((ReadOnlyIqSpan)this).CopyTo(destination);

    /// <inheritdoc cref="ReadOnlyIqSpan.ToArray"/>
    public Complex[] ToArray() => ((ReadOnlyIqSpan)this).ToArray();
}
