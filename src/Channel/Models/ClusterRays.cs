using System.Numerics;
using GhcLink.Randomness;
using GhcLink.Vectors;

namespace GhcLink.Channel;

/// <summary>One draw of a clustered channel's rays (TR 38.901, eq. 7.5-22 and 7.5-29).</summary>
internal sealed class ClusterRays : IPathSource
{
    private const int Rays = ClusterTable.RaysInCluster;

    private readonly double[] delays;
    private readonly int links;
    private readonly int width;

    /// <summary>Two rows for each ray: its gains at time 0, and j times those.</summary>
    private readonly float[] rows;

    private readonly float[] cosines;
    private readonly float[] turns;
    private readonly IqBuffer phasors;
    private readonly float[] weights;

    public ClusterRays(ClusterTable table, DelayProfile profile, double headingDegrees, ChannelEnds ends)
    {
        (AntennaArray transmit, AntennaArray receive) = (ends.Transmit, ends.Receive);
        delays = profile.DelaySamples(sampleRate: 1);
        links = transmit.Ports * receive.Ports;
        width = GainRow.Width(links);
        cosines = new float[delays.Length * Rays];
        turns = new float[cosines.Length];
        phasors = new IqBuffer(cosines.Length);
        weights = new float[2 * cosines.Length];
        rows = new float[weights.Length * width];

        double scale = 1 / MeanPower(table, transmit, receive);
        Vector3 travel = Steering.Direction(headingDegrees, 90);
        var gains = new Complex[links];
        for (int cluster = 0; cluster < delays.Length; cluster++)
        {
            foreach ((int index, Ray ray) in DrawRays(table, cluster, ends.Seed).Index())
            {
                int at = cluster * Rays + index;
                cosines[at] = ray.Arrival.X * travel.X + ray.Arrival.Y * travel.Y;
                WriteGains(ray with { Power = scale * ray.Power }, transmit, receive, gains);
                GainRow.Write(gains, rows.AsSpan(2 * at * width));
                GainRow.Write(
                    Array.ConvertAll(gains, gain => gain * Complex.ImaginaryOne),
                    rows.AsSpan((2 * at + 1) * width)
                );
            }
        }
    }

    public void Sample(ChannelTime time, Span<double> delays, Span<Complex> gains)
    {
        this.delays.CopyTo(delays);
        time.DopplerTurns(cosines, turns);
        Rotation.Phasors(turns, phasors[0]);
        phasors[0].CopyTo(weights);
        Span<float> sum = stackalloc float[width];
        for (int cluster = 0, first = 0; cluster < delays.Length; cluster++, first += 2 * Rays)
        {
            WeightedRows.Sum(weights.AsSpan(first, 2 * Rays), rows.AsSpan(first * width), width, sum);
            GainRow.Read(sum, gains.Slice(cluster * links, links));
        }
    }

    private static IEnumerable<Ray> DrawRays(ClusterTable table, int index, ulong seed)
    {
        Cluster cluster = table.Clusters[index];
        Ray At(double power, double[] offsets, Coupling coupling)
        {
            Angles angles = cluster.Angles.Moved(table.Spreads, offsets);
            return new(
                power * ClusterTable.SectorGain(angles.DepartureAzimuth, angles.DepartureZenith),
                Steering.Direction(angles.DepartureAzimuth, angles.DepartureZenith),
                Steering.Direction(angles.ArrivalAzimuth, angles.ArrivalZenith),
                coupling
            );
        }

        if (table.IsLineOfSight(index))
        {
            return [At(cluster.Power, [0, 0, 0, 0], Coupling.LineOfSight)];
        }

        var key = new RandomKey(seed, Draw.Rays, index);
        int drawn = 0;
        double[] Shuffled() => [.. ClusterTable.Offsets.OrderBy(_ => key.Uniform(drawn++))];
        Complex Phase() => Phasor.Of(key.Uniform(drawn++));
        double[][] shuffles = [Shuffled(), Shuffled(), Shuffled(), Shuffled()];
        double cross = Math.Sqrt(table.CrossPolarPower);
        return Enumerable
            .Range(0, Rays)
            .Select(ray =>
                At(
                    cluster.Power / Rays,
                    Array.ConvertAll(shuffles, offsets => offsets[ray]),
                    new(Phase(), cross * Phase(), cross * Phase(), Phase())
                )
            );
    }

    private static void WriteGains(Ray ray, AntennaArray transmit, AntennaArray receive, Span<Complex> gains)
    {
        Span<Complex> sent = stackalloc Complex[transmit.Ports],
            heard = stackalloc Complex[receive.Ports];
        Steering.AtTransmitter(transmit, ray.Departure, sent);
        Steering.AtReceiver(receive, ray.Arrival, heard);
        for (int link = 0; link < gains.Length; link++)
        {
            (int to, int from) = Math.DivRem(link, sent.Length);
            Complex field = ray.Coupling.Between(TransmitField(transmit, from), ReceiveField(receive, to));
            gains[link] = Math.Sqrt(ray.Power) * field * heard[to] * sent[from];
        }
    }

    /// <summary>The expected power for a pair of ports, averaged over the pairs.</summary>
    private static double MeanPower(ClusterTable table, AntennaArray transmit, AntennaArray receive)
    {
        double Passed(Coupling coupling) =>
            Enumerable
                .Range(0, transmit.Ports * receive.Ports)
                .Average(link =>
                    coupling
                        .Between(
                            TransmitField(transmit, link % transmit.Ports),
                            ReceiveField(receive, link / transmit.Ports)
                        )
                        .Power()
                );

        // The four phases of a scattered ray are independent, so their powers add.
        double scattered =
            Passed(new(1, 0, 0, 0))
            + Passed(new(0, 0, 0, 1))
            + table.CrossPolarPower * (Passed(new(0, 1, 0, 0)) + Passed(new(0, 0, 1, 0)));
        return Enumerable
            .Range(0, table.Clusters.Length)
            .Sum(index =>
                table.Departures(index).Sum(each => each.Power)
                * (table.IsLineOfSight(index) ? Passed(Coupling.LineOfSight) : scattered)
            );
    }

    /// <summary>Two polarisations are slanted by −45 and +45 degrees.</summary>
    private static Field TransmitField(AntennaArray array, int port) =>
        array.Polarisations == 1 ? new(1, 0) : new(Math.Sqrt(0.5), (2 * port < array.Ports ? -1 : 1) * Math.Sqrt(0.5));

    /// <summary>Two polarisations are slanted by 0 and 90 degrees.</summary>
    private static Field ReceiveField(AntennaArray array, int port) =>
        array.Polarisations == 1 || 2 * port < array.Ports ? new(1, 0) : new(0, 1);

    private readonly record struct Field(double Theta, double Phi);

    /// <summary>From the sent field's parts to the received field's, whose part is named first.</summary>
    private readonly record struct Coupling(Complex ThetaTheta, Complex ThetaPhi, Complex PhiTheta, Complex PhiPhi)
    {
        public static Coupling LineOfSight => new(1, 0, 0, -1);

        public Complex Between(Field sent, Field heard) =>
            heard.Theta * (ThetaTheta * sent.Theta + ThetaPhi * sent.Phi)
            + heard.Phi * (PhiTheta * sent.Theta + PhiPhi * sent.Phi);
    }

    private readonly record struct Ray(double Power, Vector3 Departure, Vector3 Arrival, Coupling Coupling);
}
