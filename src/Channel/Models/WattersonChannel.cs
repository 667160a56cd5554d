using GhcLink.Randomness;

namespace GhcLink.Channel;

/// <summary>
/// A short-wave channel (ITU-R F.1487): two equal Rayleigh paths, each with a Gaussian Doppler spectrum. Every pair of
/// antennas fades independently.
/// </summary>
public sealed class WattersonChannel : ChannelModel
{
    /// <summary>The spectrum is 54 dB down at five standard deviations, and is taken to end there.</summary>
    private const double Deviations = 5;

    /// <summary>The root of the spectrum. For the correlation exp(−2π²σ²t²), its taps are exp(−4π²σ²t²).</summary>
    private static readonly float[] Shaping = DesignShaping();

    private readonly DelayProfile profile;

    /// <param name="name">What messages call it.</param>
    /// <param name="delaySeconds">From the first path to the second.</param>
    /// <param name="spreadHz">The Doppler spread, which is twice the spectrum's standard deviation.</param>
    public WattersonChannel(string name, double delaySeconds, double spreadHz)
    {
        profile = new DelayProfile(name, [new(0, 0), new(delaySeconds, 0)]);
        SpreadHz = Require.Within(spreadHz, 0, 1e6);
    }

    /// <summary>The three conditions of CCIR Recommendation 520, from good to poor.</summary>
    public static IReadOnlyList<WattersonChannel> Standard { get; } =
    [new("CCIR-good", 0.5e-3, 0.1), new("CCIR-moderate", 1e-3, 0.5), new("CCIR-poor", 2e-3, 1)];

    /// <summary>Twice the standard deviation of the Doppler spectrum.</summary>
    public double SpreadHz { get; }

    /// <inheritdoc/>
    public override string Name => profile.Name;

    /// <inheritdoc/>
    public override int PathCount => 2;

    /// <inheritdoc/>
    public override double LongestDelay => profile.LongestDelay;

    /// <inheritdoc/>
    public override double? OwnDopplerHz => Deviations * SpreadHz / 2;

    internal override DelayProfile MeanProfile => profile;

    /// <inheritdoc/>
    public override IPathSource Open(ChannelEnds ends) => new Source(this, ends);

    private static float[] DesignShaping() =>
        ClarkeFilter.AtUnitEnergy([
            .. from point in Enumerable.Range(-ClarkeFilter.ShapingLength / 2, ClarkeFilter.ShapingLength)
            let radians = Math.Tau * point / (Deviations * ClarkeFilter.PointsPerCycle)
            select Math.Abs(radians) < 5 ? Math.Exp(-radians * radians) : 0,
        ]);

    private sealed class Source(WattersonChannel model, ChannelEnds ends) : IPathSource
    {
        /// <summary>By path, then receive antenna.</summary>
        private readonly JakesFading[] fading =
        [
            .. Enumerable
                .Range(0, 2 * ends.Receive.Ports)
                .Select(row => new RandomKey(ends.Seed, Draw.PathFading, row).Low)
                .Select(seed => new JakesFading(ends.Transmit.Ports, 0, seed) { Shaping = Shaping }),
        ];

        public void Sample(ChannelTime time, Span<double> delays, Span<Complex> gains)
        {
            (delays[0], delays[1]) = (0, model.LongestDelay);
            double points = time.Seconds * model.OwnDopplerHz!.Value * ClarkeFilter.PointsPerCycle;
            int inputs = gains.Length / fading.Length;
            for (int row = 0; row < fading.Length; row++)
            {
                fading[row].SampleAt((Int128)Math.ScaleB(points, 64), gains.Slice(row * inputs, inputs));
            }

            foreach (ref Complex gain in gains)
            {
                gain *= Math.Sqrt(0.5);
            }
        }
    }
}
