using System.Runtime.CompilerServices;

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
        for (int n = 0; n < Length; n++)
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
