using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GhcLink.IO;

/// <summary>A path at one snapshot.</summary>
/// <param name="Delay">In seconds.</param>
/// <param name="Amplitude">As the file has it.</param>
/// <param name="Phase">In radians, without the carrier's.</param>
/// <param name="Departure">A unit vector; zero in a file without angles.</param>
/// <param name="Arrival">The same at the receiver.</param>
/// <param name="Path">The model's path. In neighbouring snapshots, the same number is the same path.</param>
internal readonly record struct TracedRay(
    double Delay,
    double Amplitude,
    double Phase,
    Vector3 Departure,
    Vector3 Arrival,
    long Path = 0
);

internal sealed record RaySnapshot(double Seconds, TracedRay[] Rays);

/// <summary>All the snapshots of a file, which any thread may read in any order.</summary>
internal sealed class RaySnapshots(string place)
{
    private static readonly int RayBytes = Unsafe.SizeOf<TracedRay>(),
        EntryBytes = Unsafe.SizeOf<Entry>();

    private readonly SpooledBytes index = new(place);
    private readonly SpooledBytes rays = new(place);

    public long Count => index.Length / EntryBytes;

    public ulong Hash => index.Hash ^ rays.Hash;

    public RaySnapshot this[long number]
    {
        get
        {
            Entry entry = EntryOf(number);
            var found = new TracedRay[entry.Count];
            rays.Read(entry.First * RayBytes, MemoryMarshal.AsBytes(found.AsSpan()));
            return new(entry.Seconds, found);
        }
    }

    public void Add(RaySnapshot snapshot)
    {
        index.Append(
            MemoryMarshal.AsBytes([new Entry(snapshot.Seconds, rays.Length / RayBytes, snapshot.Rays.Length)])
        );
        rays.Append(MemoryMarshal.AsBytes(snapshot.Rays.AsSpan()));
    }

    /// <summary>
    /// The snapshot that starts the interval around a time. The last starts none, unless it is alone.
    /// </summary>
    public long Before(double seconds)
    {
        long low = 0,
            high = Count - 1;
        while (high - low > 1)
        {
            long middle = (low + high) / 2;
            (low, high) = EntryOf(middle).Seconds <= seconds ? (middle, high) : (low, middle);
        }

        return low;
    }

    private Entry EntryOf(long number)
    {
        Span<Entry> entry = [default];
        index.Read(number * EntryBytes, MemoryMarshal.AsBytes(entry));
        return entry[0];
    }

    private readonly record struct Entry(double Seconds, long First, long Count);
}
