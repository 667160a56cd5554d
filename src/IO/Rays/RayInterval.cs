using System.Numerics;

namespace GhcLink.IO;

/// <summary>The paths between two neighbouring snapshots.</summary>
internal sealed class RayInterval
{
    /// <summary>A polynomial through points whose spacing varies by more than this would swing wide.</summary>
    private const double MostUnevenness = 2.5;

    private readonly (TracedRay From, TracedRay To, double[] Times, double[] Delays)[] paths;

    /// <param name="snapshots">Those of the file.</param>
    /// <param name="first">The one that it starts at.</param>
    public RayInterval(RaySnapshots snapshots, long first)
    {
        long from = Math.Max(0, first + 1 - Lagrange.Points / 2),
            to = Math.Min(snapshots.Count, first + 1 + Lagrange.Points / 2);

        // At the ends of the file, the polynomial has all its points on one side.
        (from, to) = (
            Math.Max(0, Math.Min(from, to - Lagrange.Points)),
            Math.Min(snapshots.Count, Math.Max(to, from + Lagrange.Points))
        );
        RaySnapshot[] near = [.. Enumerable.Range(0, (int)(to - from)).Select(offset => snapshots[from + offset])];
        int start = (int)(first - from),
            end = Math.Min(start + 1, near.Length - 1);
        (Start, End) = (near[start].Seconds, near[end].Seconds);
        Dictionary<long, TracedRay>[] byPath = Array.ConvertAll(near, each => each.Rays.ToDictionary(ray => ray.Path));

        bool Continues(long path, int at, int next) =>
            next >= 0
            && next < near.Length
            && byPath[next].ContainsKey(path)
            && Math.Abs(near[next].Seconds - near[at].Seconds) / (End - Start)
                is >= 1 / MostUnevenness
                    and <= MostUnevenness;

        (TracedRay, TracedRay, double[], double[]) Follow(long path)
        {
            bool wasThere = byPath[start].ContainsKey(path),
                stays = byPath[end].ContainsKey(path);
            int low = wasThere ? start : end,
                high = stays ? end : start;
            TracedRay before = byPath[low][path],
                after = byPath[high][path];

            // One that fades in or out goes on in a straight line.
            int most = wasThere && stays ? Lagrange.Points : 2;
            while (wasThere && high - low + 1 < most && Continues(path, low, low - 1))
            {
                low--;
            }

            while (stays && high - low + 1 < most && Continues(path, high, high + 1))
            {
                high++;
            }

            return (
                wasThere ? before : before with { Amplitude = 0 },
                stays ? after : after with { Amplitude = 0 },
                [.. near[low..(high + 1)].Select(snapshot => snapshot.Seconds)],
                [.. byPath[low..(high + 1)].Select(rays => rays[path].Delay - before.Delay)]
            );
        }

        paths = [.. byPath[start].Keys.Union(byPath[end].Keys).Select(Follow)];
    }

    public double Start { get; }

    public double End { get; }

    public int Count => paths.Length;

    /// <summary>One of its paths at a time from <see cref="Start"/> to <see cref="End"/>.</summary>
    public TracedRay At(int index, double seconds)
    {
        (TracedRay from, TracedRay to, double[] times, double[] delays) = paths[index];
        Span<double> weights = stackalloc double[times.Length];
        Lagrange.Weights(times, seconds, weights);
        double moved = 0;
        for (int point = 0; point < weights.Length; point++)
        {
            moved += weights[point] * delays[point];
        }

        // A raised cosine starts and ends without a corner.
        double share = End > Start ? (seconds - Start) / (End - Start) : 0,
            fade = from.Amplitude > 0 && to.Amplitude > 0 ? share : (1 - double.CosPi(share)) / 2;
        Vector3 Between(Vector3 a, Vector3 b) => a == b ? a : Vector3.Normalize(Vector3.Lerp(a, b, (float)share));
        return new TracedRay(
            from.Delay + moved,
            double.Lerp(from.Amplitude, to.Amplitude, fade),
            from.Phase + share * Math.IEEERemainder(to.Phase - from.Phase, Math.Tau),
            Between(from.Departure, to.Departure),
            Between(from.Arrival, to.Arrival),
            from.Path
        );
    }
}
