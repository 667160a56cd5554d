using GhcLink.Channel;

namespace GhcLink.IO;

/// <summary>
/// Paths at snapshots that may be many wavelengths apart. Their delays are interpolated, and their phases follow from
/// those. Their angles give each port its phase.
/// </summary>
internal sealed class TracedRays : RayFile
{
    private readonly RaySnapshots snapshots;
    private readonly double end;
    private readonly bool hasAngles;

    public TracedRays(string path, IEnumerable<RaySnapshot> read, double? carrierHz, Action<string> warn)
        : base(path)
    {
        snapshots = new RaySnapshots(path);
        var matcher = new RayMatcher();
        double shortest = MaxDelaySeconds,
            longest = 0,
            spread = 0,
            energy = 0,
            power = 0,
            closest = double.PositiveInfinity;
        foreach (RaySnapshot snapshot in read)
        {
            TracedRay[] rays = snapshot.Rays;
            double before = power;
            power = rays.Sum(ray => ray.Amplitude * ray.Amplitude);
            energy += (snapshot.Seconds - end) * (before + power) / 2;
            closest = snapshots.Count > 0 ? Math.Min(closest, snapshot.Seconds - end) : closest;
            end = snapshot.Seconds;
            matcher.Number(snapshot);
            snapshots.Add(snapshot);
            if (rays is [_, ..])
            {
                (double first, double last) = (rays.Min(ray => ray.Delay), rays.Max(ray => ray.Delay));
                (shortest, longest) = (Math.Min(shortest, first), Math.Max(longest, last));
                spread = Math.Max(spread, last - first);
                hasAngles = rays[0].Departure != default;
            }
        }

        ScaleFrom(end > 0 ? energy / end : power);
        if (carrierHz is null)
        {
            BadInput.ThrowIf(
                matcher.Rate > 0,
                path,
                "has delays that move; for their Doppler, add --carrier-frequency"
            );
            warn($"{path}: without --carrier-frequency, a path's phase does not follow from its delay");
        }

        // Between snapshots a delay may go a step beyond those in the file.
        ShortestDelay = Math.Max(0, shortest - matcher.Step);
        LongestDelay = longest + matcher.Step;
        PathCount = matcher.Paths;
        Motion = new DelayMotion(carrierHz ?? 0, matcher.Rate, matcher.RelativeRate, spread);
        OwnDopplerHz = 0.25 / closest;
    }

    public override long Snapshots => snapshots.Count;

    public override int PathCount { get; }

    public override double ShortestDelay { get; }

    public override double LongestDelay { get; }

    public override double Duration => end > 0 ? end : double.PositiveInfinity;

    /// <summary>
    /// Apart from the carrier's phase, a gain changes by no more than a fade from one snapshot to the next.
    /// </summary>
    public override double? OwnDopplerHz { get; }

    public override DelayMotion Motion { get; }

    internal override ulong Hash => snapshots.Hash;

    public override IReadOnlyList<Departure> Departures(double seconds)
    {
        var interval = new RayInterval(snapshots, snapshots.Before(seconds));
        return
        [
            .. from index in Enumerable.Range(0, hasAngles ? interval.Count : 0)
            let ray = interval.At(index, Math.Clamp(seconds, 0, end))
            select new Departure(
                double.RadiansToDegrees(Math.Atan2(ray.Departure.Y, ray.Departure.X)),
                double.RadiansToDegrees(Math.Acos(Math.Clamp(ray.Departure.Z, -1, 1))),
                Math.Pow(Scale * ray.Amplitude, 2)
            ),
        ];
    }

    public override IPathSource Open(ChannelEnds ends) => new Source(this, ends.Transmit, ends.Receive);

    internal override string? Shortfall(AntennaArray transmit, AntennaArray receive) =>
        !hasAngles && transmit.Ports * receive.Ports > 1 ? "has no angles, so every pair of antennas has the same gains"
        : transmit.Polarisations * receive.Polarisations > 1
            ? "has no polarisation, so the two ports at a place have the same gains; give --tx-array and --rx-array "
                + "with one polarisation, such as 1x4x1"
        : null;

    private sealed class Source(TracedRays file, AntennaArray transmit, AntennaArray receive) : IPathSource
    {
        private readonly Complex[] sent = new Complex[transmit.Ports];
        private readonly Complex[] heard = new Complex[receive.Ports];
        private RayInterval? interval;

        public void Sample(ChannelTime time, Span<double> delays, Span<Complex> gains)
        {
            double seconds = Math.Clamp(time.Seconds, 0, file.end);
            if (interval is null || seconds < interval.Start || (seconds >= interval.End && interval.End < file.end))
            {
                interval = new RayInterval(file.snapshots, file.snapshots.Before(seconds));
            }

            delays.Fill(file.ShortestDelay);
            gains.Clear();
            for (int index = 0; index < interval.Count; index++)
            {
                TracedRay ray = interval.At(index, seconds);
                Complex gain = file.Scale * ray.Amplitude * Phasor.Of(ray.Phase / Math.Tau);
                delays[(int)ray.Path] = Math.Clamp(ray.Delay, file.ShortestDelay, file.LongestDelay);
                Steering.AtTransmitter(transmit, ray.Departure, sent);
                Steering.AtReceiver(receive, ray.Arrival, heard);
                int at = (int)ray.Path * heard.Length * sent.Length;
                foreach (Complex arrival in heard)
                {
                    foreach (Complex departure in sent)
                    {
                        gains[at++] = gain * arrival * departure;
                    }
                }
            }
        }
    }
}
