using System.Runtime.InteropServices;
using GhcLink.Channel;
using static System.FormattableString;

namespace GhcLink.IO;

/// <summary>
/// Sionna's channel impulse response: <c>a</c> has baseband gains at even steps of time, and <c>tau</c> fixed delays.
/// </summary>
internal sealed class SionnaRays : RayFile
{
    private const string Axes = "[batch, receiver, receive antenna, transmitter, transmit antenna, path, step]",
        RateName = "sampling_frequency";

    /// <summary>
    /// Antenna pairs whose delays of a path lie within this share one. That errs by −44 dB at 50 MHz.
    /// </summary>
    private const double SameDelay = 40e-12;

    /// <summary>
    /// Below this correlation from step to step, a path turns too far for interpolation to follow it.
    /// </summary>
    private const double LeastCorrelation = 0.7;

    private const int GainsInWindow = 1 << 16;

    private readonly NpzArray a;
    private readonly int receive;
    private readonly int transmit;
    private readonly double rate;
    private readonly double[] delays;

    /// <summary>
    /// For each series of gains in use: its first element in the array, and its place among a step's gains.
    /// </summary>
    private readonly (long Element, int Gain)[] series;

    public SionnaRays(string path, double? givenRate, Action<string> warn)
        : base(path)
    {
        var archive = RecordingStore.OpenArchive(
            path,
            ContainerKind.Zip,
            IqContext.ForLibrary(damage => throw new InvalidInputException(path, $"is damaged: {damage}"))
        );
        string[] names =
        [
            .. archive.Members.Select(name => name.EndsWith(".npy", StringComparison.Ordinal) ? name[..^4] : name),
        ];
        NpzArray Array(string name) =>
            archive.Has($"{name}.npy")
                ? new(archive, name)
                : throw new InvalidInputException(
                    path,
                    $"has no array '{name}', only {TraceFile.List(names)}; save it with numpy.savez(file, a=a, tau=tau)"
                );
        a = Array("a");
        (receive, transmit, Snapshots) = CheckShape(a);
        NpzArray tau = Array("tau");
        (delays, series) = FindPaths(tau);
        (ShortestDelay, LongestDelay) = (delays.Min(), delays.Max());
        foreach (string unused in names.Except(["a", "tau", RateName]))
        {
            warn($"{path}: the array {Wording.Quote(unused)} is not used");
        }

        double? ownRate = names.Contains(RateName) ? ReadRate(Array(RateName)) : null;
        if (ownRate is not null || Snapshots == 1)
        {
            WarnOfUnusedRate(givenRate, path, Snapshots == 1 ? "one step" : $"a {RateName}", warn);
        }

        rate =
            ownRate
            ?? givenRate
            ?? (Snapshots == 1 ? 1 : throw new InvalidInputException(path, $"has no {RateName}; add --ray-rate"));
        Hash = a.Hash ^ 3 * tau.Hash ^ BitConverter.DoubleToUInt64Bits(rate);

        double correlation = Scan();
        // A Clarke spectrum reaches √2 times its RMS shift.
        OwnDopplerHz = rate * Math.Min(0.5, Math.Sqrt(2) * Math.Acos(correlation) / Math.Tau);
        if (correlation < LeastCorrelation)
        {
            warn(
                Invariant($"{a.Place}: neighbouring steps correlate by only {correlation:0.00}, so the gains between ")
                    + $"them will be wrong; make it with a {RateName} of 8 times the Doppler or more"
            );
        }
    }

    public override long Snapshots { get; }

    public override int PathCount => delays.Length;

    public override double ShortestDelay { get; }

    public override double LongestDelay { get; }

    public override double Duration => Snapshots == 1 ? double.PositiveInfinity : (Snapshots - 1) / rate;

    public override double? OwnDopplerHz { get; }

    internal override ulong Hash { get; }

    /// <summary>The steps that are read at once.</summary>
    private int WindowSteps => (int)Math.Min(Snapshots, Math.Max(8 * Lagrange.Points, GainsInWindow / series.Length));

    public override string? Problem(AntennaArray transmit, AntennaArray receive) =>
        (transmit.Ports, receive.Ports) == (this.transmit, this.receive)
            ? null
            : $"has {this.transmit} transmit and {this.receive} receive antennas in its array 'a', and this run has "
                + $"{transmit.Ports} and {receive.Ports}; make them agree";

    public override IPathSource Open(ChannelEnds ends) => new Source(this);

    private static (int Receive, int Transmit, long Steps) CheckShape(NpzArray a)
    {
        BadInput.ThrowIf(a.IsReal, a.Place, "is real; save complex gains, as paths.cir(out_type=\"numpy\") gives them");
        BadInput.ThrowIf(
            a.Shape.Length is not (6 or 7) || a.Shape.Contains(0),
            a.Place,
            $"has the shape {a.ShapeText}; expected {Axes}, with or without the batch, and none of them 0"
        );
        BadInput.ThrowIf(
            a.Shape[..^5].Append(a.Shape[^4]).Any(length => length > 1),
            a.Place,
            $"has the shape {a.ShapeText}; keep one batch, one receiver and one transmitter of {Axes}"
        );
        BadInput.ThrowIf(
            a.Shape[^5] > WidebandSettings.MaxOutputs
                || a.Shape[^3] > AntennaArray.MaxPorts
                || a.Shape[^2] > 16 * MaxPaths,
            a.Place,
            $"has the shape {a.ShapeText}; the limits are {WidebandSettings.MaxOutputs} receive antennas, "
                + $"{AntennaArray.MaxPorts} transmit antennas and {MaxPaths} paths"
        );
        return ((int)a.Shape[^5], (int)a.Shape[^3], a.Shape[^1]);
    }

    private static double ReadRate(NpzArray array)
    {
        BadInput.ThrowIf(
            !array.IsReal || array.Shape.Any(length => length != 1),
            array.Place,
            "must be one real number, the steps in a second"
        );
        BadInput.ThrowIfOutside(array.Place, array.Real(0), 1e-6, 1e12, " steps in a second");
        return array.Real(0);
    }

    private (double[] Delays, (long, int)[] Series) FindPaths(NpzArray tau)
    {
        long[] byAntenna = a.Shape[..^1],
            shared = [.. a.Shape[..^5], 1, a.Shape[^2]];
        bool hasAntennas = tau.Shape.SequenceEqual(byAntenna);
        BadInput.ThrowIf(
            !tau.IsReal || !(hasAntennas || tau.Shape.SequenceEqual(shared)),
            tau.Place,
            $"has the shape {tau.ShapeText}; for this 'a' it must be real, and ({string.Join(", ", shared)}) or "
                + $"({string.Join(", ", byAntenna)})"
        );

        List<double> found = [];
        List<(long, int)> used = [];
        int links = receive * transmit;
        for (int path = 0; path < a.Shape[^2]; path++)
        {
            double DelayOf(int link) =>
                tau.Real(
                    path * tau.Stride(1)
                        + (hasAntennas ? link / transmit * tau.Stride(4) + link % transmit * tau.Stride(2) : 0)
                );

            // The ray tracer pads with a delay of -1.
            double first = double.NegativeInfinity;
            foreach (
                (double delay, int link) in Enumerable
                    .Range(0, links)
                    .Select(link => (DelayOf(link), link))
                    .Where(each => each.Item1 != -1)
                    .Order()
            )
            {
                BadInput.ThrowIfOutside(
                    $"{tau.Place}, path {path}",
                    delay,
                    0,
                    MaxDelaySeconds,
                    " s, or -1 for no path"
                );
                if (delay - first > SameDelay)
                {
                    found.Add(first = delay);
                }

                found[^1] = (first + delay) / 2;
                used.Add(
                    (
                        link / transmit * a.Stride(5) + link % transmit * a.Stride(3) + path * a.Stride(2),
                        (found.Count - 1) * links + link
                    )
                );
            }
        }

        BadInput.ThrowIf(found.Count is 0 or > MaxPaths, tau.Place, $"has {found.Count} paths; use 1 to {MaxPaths}");
        return ([.. found], [.. used]);
    }

    /// <summary>Checks every gain and sets the scale. Returns the correlation of neighbouring steps.</summary>
    private double Scan()
    {
        var window = new Complex[series.Length * WindowSteps];
        var before = new Complex[series.Length];
        double energy = 0,
            change = 0;
        for (long first = 0; first < Snapshots; first += WindowSteps)
        {
            int steps = Read(first, window);
            for (int index = 0; index < series.Length; index++)
            {
                for (int step = 0; step < steps; step++)
                {
                    Complex gain = window[index * steps + step];
                    if (!(gain.Power() < 1e30))
                    {
                        throw new InvalidInputException(
                            $"{a.Place}, path {series[index].Element / a.Stride(2) % a.Shape[^2]}, step {first + step}",
                            Invariant(
                                $"has the gain {gain}; gains must be finite and under 1e15"
                            )
                        );
                    }

                    energy += gain.Power();
                    change += first + step > 0 ? (gain - before[index]).Power() : 0;
                    before[index] = gain;
                }
            }
        }

        ScaleFrom(energy / Snapshots / (receive * transmit));
        return Math.Clamp(1 - change / Math.Max(1, Snapshots - 1) / (2 * energy / Snapshots), -1, 1);
    }

    /// <summary>Reads a window by series and then step, and returns how many steps it has.</summary>
    private int Read(long firstStep, Span<Complex> window)
    {
        int steps = (int)Math.Min(WindowSteps, Snapshots - firstStep);
        long stride = a.Stride(1);
        for (int index = 0; index < series.Length; index++)
        {
            // In Fortran order the steps of a series lie apart.
            for (int step = 0, count = stride == 1 ? steps : 1; step < steps; step += count)
            {
                Span<Complex> gains = window.Slice(index * steps + step, count);
                a.Read(series[index].Element + (firstStep + step) * stride, MemoryMarshal.Cast<Complex, double>(gains));
            }
        }

        return steps;
    }

    private sealed class Source(SionnaRays file) : IPathSource
    {
        private static readonly double[] Nodes = [0, 1, 2, 3, 4, 5];

        private readonly Complex[] window = new Complex[file.series.Length * file.WindowSteps];
        private (long First, int Steps) held;

        public void Sample(ChannelTime time, Span<double> delays, Span<Complex> gains)
        {
            int points = (int)Math.Min(Lagrange.Points, file.Snapshots);
            double step = Math.Clamp(time.Seconds * file.rate, 0, file.Snapshots - 1);
            long first = Math.Clamp((long)step + 1 - points / 2, 0, file.Snapshots - points);
            if (first < held.First || first + points > held.First + held.Steps)
            {
                // A little of the past stays, since a slot is sampled from its middle first.
                long from = Math.Max(0, first - Lagrange.Points);
                held = (from, file.Read(from, window));
            }

            Span<double> weights = stackalloc double[points];
            Lagrange.Weights(Nodes.AsSpan(0, points), step - first, weights);
            file.delays.CopyTo(delays);
            gains.Clear();
            for (int index = 0, at = (int)(first - held.First); index < file.series.Length; index++, at += held.Steps)
            {
                Complex sum = 0;
                for (int point = 0; point < points; point++)
                {
                    sum += weights[point] * window[at + point];
                }

                gains[file.series[index].Gain] = file.Scale * sum;
            }
        }
    }
}
