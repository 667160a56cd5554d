namespace GhcLink.Channel;

/// <summary>The paths of a <see cref="DelayProfile"/>, each with its own fading.</summary>
internal sealed class TapFading : IPathSource
{
    private readonly double[] delays;
    private readonly PathFading[] paths;
    private DopplerClock? clock;

    public TapFading(DelayProfile profile, WidebandSettings settings)
    {
        (double[,], double[,])? roots =
            settings.Correlation == AntennaCorrelation.Low
                ? null
                : (
                    AntennaCorrelation.Root(settings.Correlation.Transmit, settings.Inputs),
                    AntennaCorrelation.Root(settings.Correlation.Receive, settings.Outputs)
                );
        double total = settings.Fades ? 1 : FixedPower(profile, settings.SampleRate);
        delays = profile.DelaySamples(sampleRate: 1);
        paths =
        [
            .. profile.Paths.Select(
                (path, index) =>
                    new PathFading(
                        settings,
                        index,
                        profile.Powers[index] / total,
                        settings.Fades ? path.RayDoppler : 0,
                        roots
                    )
            ),
        ];
    }

    public void Sample(ChannelTime time, Span<double> delays, Span<Complex> gains)
    {
        this.delays.CopyTo(delays);
        int links = gains.Length / paths.Length;
        for (int path = 0; path < paths.Length; path++)
        {
            if (clock != time.Clock)
            {
                paths[path].Follow(time.Clock);
            }

            paths[path].Sample(time.Tick, gains.Slice(path * links, links));
        }

        clock = time.Clock;
    }

    /// <summary>
    /// The mean power gain over the band of paths that do not fade: those close together add in phase.
    /// </summary>
    private static double FixedPower(DelayProfile profile, double sampleRate)
    {
        static double Sinc(double x) => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);
        return (
            from a in profile.Paths.Index()
            from b in profile.Paths.Index()
            select Math.Sqrt(profile.Powers[a.Index] * profile.Powers[b.Index])
                * Sinc((a.Item.DelaySeconds - b.Item.DelaySeconds) * sampleRate)
        ).Sum();
    }
}
