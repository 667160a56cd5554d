using System.Numerics;
using GhcLink.Pipeline;

namespace GhcLink.IO;

/// <summary>
/// Follows paths from snapshot to snapshot by their delays and angles, since a file's rows have no lasting identity.
/// The nearest pairs are matched first. A path without a match has appeared or vanished.
/// </summary>
internal sealed class RayMatcher
{
    /// <summary>The fastest that a path's length can change, in m/s: twice that between two low orbits.</summary>
    private const double FastestSpeed = 30_000;

    /// <summary>
    /// A known path may stray from its course by this speed in m/s, and by a few times the fastest path's.
    /// </summary>
    private const double SpeedChange = 20,
        Fastests = 4;

    /// <summary>The most that the two unit vectors may move together, which is about as many radians.</summary>
    private const double MostTurn = 1;

    /// <summary>The difference in length that counts as much as a radian.</summary>
    private const double MetresPerRadian = 5;

    private RaySnapshot? before;

    /// <summary>For each path of that snapshot, how fast its delay changed; null for a new one.</summary>
    private double?[] rates = [];

    /// <summary>How many paths a model needs, to fade some in while others fade out.</summary>
    public int Paths { get; private set; }

    /// <summary>The fastest change of a delay so far, in seconds per second.</summary>
    public double Rate { get; private set; }

    /// <summary>The same against the earliest path.</summary>
    public double RelativeRate { get; private set; }

    /// <summary>The largest change of a delay from one snapshot to the next, in seconds.</summary>
    public double Step { get; private set; }

    /// <summary>Gives each ray of the next snapshot the number of its path.</summary>
    public void Number(RaySnapshot next)
    {
        TracedRay[] rays = next.Rays,
            earlier = before?.Rays ?? [];
        double interval = next.Seconds - (before?.Seconds ?? 0);
        var found = new double?[rays.Length];
        var isTaken = new bool[earlier.Length];
        foreach ((_, int from, int to) in Candidates(earlier, rays, interval).Order())
        {
            if (!isTaken[from] && found[to] is null)
            {
                isTaken[from] = true;
                found[to] = (rays[to].Delay - earlier[from].Delay) / interval;
                rays[to] = rays[to] with { Path = earlier[from].Path };
            }
        }

        // A path that has just vanished is still fading out, so its number is not free yet.
        var free = new Queue<long>(
            Enumerable
                .Range(0, earlier.Length + rays.Length)
                .Select(path => (long)path)
                .Except(earlier.Select(ray => ray.Path))
        );
        for (int to = 0; to < rays.Length; to++)
        {
            rays[to] = found[to] is null ? rays[to] with { Path = free.Dequeue() } : rays[to];
            Paths = Math.Max(Paths, (int)rays[to].Path + 1);
        }

        (before, rates) = (next, found);
        double[] byDelay =
        [
            .. found.Zip(rays).OrderBy(each => each.Second.Delay).Select(each => each.First).OfType<double>(),
        ];
        foreach (double rate in byDelay)
        {
            Rate = Math.Max(Rate, Math.Abs(rate));
            RelativeRate = Math.Max(RelativeRate, Math.Abs(rate - byDelay[0]));
            Step = Math.Max(Step, Math.Abs(rate) * interval);
        }
    }

    private IEnumerable<(double Cost, int From, int To)> Candidates(
        TracedRay[] earlier,
        TracedRay[] rays,
        double interval
    )
    {
        if (earlier is [] || rays is [])
        {
            yield break;
        }

        // A new path is expected to move as the others do, or failing that as the earliest does.
        double[] known = [.. rates.OfType<double>().Order()];
        double common = known is []
                ? (rays.Min(ray => ray.Delay) - earlier.Min(ray => ray.Delay)) / interval
                : known[known.Length / 2],
            leeway = SpeedChange + Fastests * Speed.Light * known.Select(Math.Abs).DefaultIfEmpty().Max();
        for (int from = 0; from < earlier.Length; from++)
        {
            for (int to = 0; to < rays.Length; to++)
            {
                double moved = Speed.Light * (rays[to].Delay - earlier[from].Delay),
                    strayed = Math.Abs(moved - Speed.Light * (rates[from] ?? common) * interval),
                    turn =
                        Vector3.Distance(earlier[from].Departure, rays[to].Departure)
                        + Vector3.Distance(earlier[from].Arrival, rays[to].Arrival);
                if (
                    turn <= MostTurn
                    && Math.Abs(moved) <= FastestSpeed * interval
                    && (rates[from] is null || strayed <= leeway * interval)
                )
                {
                    yield return (strayed + MetresPerRadian * turn, from, to);
                }
            }
        }
    }
}
