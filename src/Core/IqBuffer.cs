using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink;

/// <summary>Memory for one or more streams of samples, aligned for SIMD. The garbage collector frees it.</summary>
public sealed class IqBuffer
{
    private readonly AlignedFloats storage;
    private readonly int planeStride;

    /// <summary>Makes <paramref name="streams"/> streams of <paramref name="length"/> zero samples.</summary>
    public IqBuffer(int length, int streams = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(streams);
        Length = length;
        Streams = streams;

        // An odd number of cache lines per plane keeps the planes out of each other's cache sets.
        planeStride = checked(((length + Simd.Row - 1) / Simd.Row | 1) * Simd.Row);
        storage = new AlignedFloats(checked(2 * streams * planeStride));
    }

    /// <summary>Samples in each stream.</summary>
    public int Length { get; }

    /// <summary>The number of streams, such as one for each antenna.</summary>
    public int Streams { get; }

    /// <summary>I and then Q of each stream in turn, for kernels that read many streams at once.</summary>
    internal Span<float> Planes => storage.AsSpan(0, 2 * Streams * planeStride);

    internal int PlaneStride => planeStride;

    /// <summary>The samples of one stream.</summary>
    public IqSpan this[int stream]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)stream, (uint)Streams, nameof(stream));
            int first = 2 * stream * planeStride;
            return new(storage.AsSpan(first, Length), storage.AsSpan(first + planeStride, Length));
        }
    }

    /// <summary>Zeroes the same part of every stream.</summary>
    internal void Clear(int start, int count)
    {
        for (int stream = 0; stream < Streams; stream++)
        {
            this[stream].Slice(start, count).Clear();
        }
    }

    /// <summary>Copies the same part of every stream to another buffer, or to another place in this one.</summary>
    internal void CopyTo(int start, IqBuffer destination, int destinationStart, int count)
    {
        for (int stream = 0; stream < Streams; stream++)
        {
            destination[stream].Slice(destinationStart, count).CopyFrom(this[stream].Slice(start, count));
        }
    }
}
