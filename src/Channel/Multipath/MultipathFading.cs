namespace GhcLink.Channel;

/// <summary>
/// The fading of every path of an OFDM link, for a <see cref="FadingStage"/>. It moves within a slot, and any slot can
/// be drawn alone.
/// </summary>
public sealed class MultipathFading : IFadingModel
{
    private const int TicksPerSlot = OfdmFormat.Transforms;

    private readonly OfdmFormat format;
    private readonly PathLayout layout;

    /// <summary>Its sample rate is in knots per slot, so that time is counted in slots.</summary>
    private readonly WidebandSettings settings;
    private readonly JakesFading clock;
    private PathFading[]? paths;
    private SlotPaths? scratch;

    /// <param name="format">The slots.</param>
    /// <param name="profile">The paths. None may be later than <see cref="LongestDelay"/>.</param>
    /// <param name="antennas">Transmit antennas, 1 to 32.</param>
    /// <param name="receiveAntennas">1 to 4.</param>
    /// <param name="doppler">The maximum Doppler shift times the length of a slot, from 0 to 1.</param>
    /// <param name="seed">The seed of the gains.</param>
    /// <param name="correlation">How alike the antennas fade; null for independently.</param>
    public MultipathFading(
        OfdmFormat format,
        DelayProfile profile,
        int antennas,
        int receiveAntennas,
        double doppler,
        ulong seed,
        AntennaCorrelation? correlation = null
    )
    {
        Require.Within(profile.Paths.Max(path => path.DelaySeconds), 0, LongestDelay(format), nameof(profile));
        settings = new WidebandSettings
        {
            SampleRate = TicksPerSlot,
            DopplerHz = Require.Within(doppler, 0, 1),
            Inputs = antennas,
            Outputs = receiveAntennas,
            Profile = profile,
            Correlation = correlation ?? AntennaCorrelation.Low,
            Seed = seed,
        };
        settings.Check();
        this.format = format;
        clock = new JakesFading(1, settings.CyclesPerTick, seed);
        layout = new PathLayout(format, profile.DelaySamples(format.SampleRate));
    }

    private MultipathFading(MultipathFading earlier, double doppler, long frame)
    {
        format = earlier.format;
        layout = earlier.layout;
        settings = earlier.settings with { DopplerHz = Require.Within(doppler, 0, 1) };
        clock = earlier.clock.WithDoppler(settings.CyclesPerTick, frame * TicksPerSlot);
    }

    /// <summary>The latest that a path may be, in seconds: one symbol, which is 14 times its prefix.</summary>
    public static double LongestDelay(OfdmFormat format) => 1.0 / format.SubcarrierSpacingHz;

    /// <summary>
    /// The same fading up to <paramref name="frame"/>, going on from there at another speed without a jump.
    /// </summary>
    public MultipathFading WithDoppler(double doppler, long frame) => new(this, doppler, frame);

    /// <summary>Writes the gains as <see cref="Frame.Channel"/> has them.</summary>
    public void Sample(long frame, Span<Complex> channel) =>
        Sample(frame, scratch ??= new SlotPaths(format, settings.Inputs * settings.Outputs), channel);

    internal void Fill(long frame, Frame item)
    {
        Require.State(
            item.Shape.Ofdm == format,
            "The MultipathFading was made for another OfdmFormat than the frame has."
        );
        Require.SameAntennas(item.NamedCodebook.Antennas, settings.Inputs, nameof(MultipathFading));
        Require.SameAntennas(item.Shape.ReceiveAntennas, settings.Outputs, nameof(MultipathFading));
        Sample(frame, item.Paths!, item.Buffers.Channel);
    }

    private void Sample(long frame, SlotPaths slot, Span<Complex> channel)
    {
        int links = settings.Inputs * settings.Outputs;
        Require.Length(channel.Length, links * format.ResourceBlocks);
        if (paths is null)
        {
            paths = PathFading.AllOf(settings, totalPower: 1);
            Array.ForEach(paths, path => path.Follow(clock));
        }

        slot.Begin(layout);
        for (int path = 0; path < paths.Length; path++)
        {
            for (int knot = 0; knot < SlotPaths.Knots; knot++)
            {
                paths[path].Sample(frame * TicksPerSlot + knot, slot.AtKnot(knot).Slice(path * links, links));
            }
        }

        FadingStage.WriteBlocks(slot, format, channel);
    }
}
