using System.Runtime.CompilerServices;
using GhcLink.Randomness;

namespace GhcLink.Channel;

/// <summary>
/// The fading of every path of an OFDM link, for a <see cref="FadingStage"/>. It moves within a slot, and any slot can
/// be drawn alone.
/// </summary>
public sealed class MultipathFading : IFadingModel
{
    private const int TicksPerSlot = OfdmFormat.Transforms;

    private readonly OfdmFormat format;
    private readonly WidebandSettings settings;
    private readonly DopplerClock clock;
    private readonly StrongBox<PathLayout?> knownLayout = new();
    private (SlotSampler Sampler, long Drop)? opened;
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
        : this(
            format,
            profile,
            AntennaArray.Row(antennas),
            AntennaArray.Row(receiveAntennas),
            doppler,
            seed,
            correlation
        )
    { }

    private MultipathFading(
        OfdmFormat format,
        ChannelModel model,
        AntennaArray transmit,
        AntennaArray receive,
        double doppler,
        ulong seed,
        AntennaCorrelation? correlation
    )
    {
        if (new SharedDelay(model, format).Problem is string problem)
        {
            throw new ArgumentOutOfRangeException(model is DelayProfile ? "profile" : nameof(model), $"It {problem}.");
        }

        settings = new WidebandSettings
        {
            IsForSlots = true,
            SampleRate = TicksPerSlot,
            DopplerHz = Require.Within(doppler, 0, 1),
            Inputs = transmit.Ports,
            Outputs = receive.Ports,
            TransmitArray = transmit,
            ReceiveArray = receive,
            Model = model,
            Correlation = correlation ?? AntennaCorrelation.Low,
            Seed = seed,
        };
        settings.Check();
        this.format = format;
        clock = new DopplerClock(settings.CyclesPerTick);
    }

    private MultipathFading(MultipathFading earlier, double doppler, long frame)
    {
        format = earlier.format;
        settings = earlier.settings with { DopplerHz = Require.Within(doppler, 0, 1) };
        clock = earlier.clock.WithSpeed(settings.CyclesPerTick, frame * TicksPerSlot);
        knownLayout = earlier.knownLayout;
        DropFrames = earlier.DropFrames;
    }

    /// <inheritdoc/>
    public long Length => new SharedDelay(settings.Model, format).Slots;

    private long? DropFrames { get; init; }

    /// <summary>The fading of any model. The delay that all of its paths share is taken out.</summary>
    /// <param name="format">The slots.</param>
    /// <param name="model">The paths.</param>
    /// <param name="transmit">The transmit antennas.</param>
    /// <param name="receive">The receive antennas, 1 to 4.</param>
    /// <param name="doppler">The maximum Doppler shift times the length of a slot, from 0 to 1.</param>
    /// <param name="seed">The seed of the gains.</param>
    /// <param name="correlation">With a delay profile, how alike the antennas fade.</param>
    /// <param name="dropFrames">For a model that is not ergodic, the slots after which it gets a new seed.</param>
    /// <exception cref="ArgumentException">The model does not fit the arrays or the slots.</exception>
    public static MultipathFading Of(
        OfdmFormat format,
        ChannelModel model,
        AntennaArray transmit,
        AntennaArray receive,
        double doppler,
        ulong seed,
        AntennaCorrelation? correlation = null,
        long? dropFrames = null
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dropFrames ?? 1, nameof(dropFrames));
        return new(format, model, transmit, receive, doppler, seed, correlation) { DropFrames = dropFrames };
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
        Require.Length(channel.Length, settings.Inputs * settings.Outputs * format.ResourceBlocks);
        long drop = frame / DropFrames ?? 0;
        if (opened?.Drop != drop)
        {
            ulong seed = drop == 0 ? settings.Seed : new RandomKey(settings.Seed, Draw.Drop, drop).Low;
            opened = (new SlotSampler(settings with { Seed = seed }, format, clock, knownLayout), drop);
        }

        opened.Value.Sampler.Sample(frame, slot);
        FadingStage.WriteBlocks(slot, format, channel);
    }
}
