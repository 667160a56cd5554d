using GhcLink.Channel;
using GhcLink.Rx;
using static GhcLink.Pipeline.SettingRules;

namespace GhcLink.Pipeline;

/// <summary>What a waveform brings to a link: the stages of the air interface, a frame's shape, and rules.</summary>
internal abstract class WaveformRecipe
{
    /// <summary>How many frames before its own a frame's received samples depend on.</summary>
    public abstract int Memory { get; }

    public abstract ChainEntry[] Chain(LinkStages link);

    /// <summary>The data symbols in a frame.</summary>
    public abstract int Symbols(WaveformSettings waveform);

    public abstract FrameShape Shape(LinkSettings link);

    public abstract bool HasPilots(LinkSettings link);

    /// <summary>The energy that pilots add to a frame. They radiate unit power, and data the given power.</summary>
    /// <param name="link">The settings.</param>
    /// <param name="dataPower">That power.</param>
    /// <param name="dataShare">What sounding and precoded pilots have left of the frame's symbols.</param>
    public abstract double PilotOverheadDb(LinkSettings link, double dataPower, double dataShare = 1);

    public abstract void Check(LinkSettings link);

    /// <summary>The stage that estimates the channel for a user's own receiver, if there is one.</summary>
    public virtual IStage<Frame>? Estimator() => null;

    /// <summary>The same waveform with frames of so many symbols, if their size is free.</summary>
    public virtual WaveformSettings Shortened(WaveformSettings waveform, int symbols) => waveform;

    /// <summary>A library user sets the profile itself, and a flag sets the choice of one.</summary>
    protected static void RefuseMultipath(LinkSettings link, string problem)
    {
        Refuse(link.ChannelModel is not null, link.ChannelGroup.ModelMember, problem);
        RefuseIfSet(
            link,
            problem,
            nameof(link.Profile),
            nameof(ProfileChoice.DelaySpread),
            nameof(link.MimoCorrelation)
        );
    }
}

internal sealed class SingleCarrierRecipe : WaveformRecipe
{
    public static readonly SingleCarrierRecipe Instance = new();

    public override int Memory => 0;

    public override ChainEntry[] Chain(LinkStages link) =>
        [
            link.Transmitter(),
            new("channel", new AntennaMixer()) { Impair = link.Impairments.AfterChannel },
            link.Noise(keepsChannel: false),
            .. MaySmooth(link.Settings) ? [Smoother()] : Array.Empty<ChainEntry>(),
            link.Receiver(keepsChannel: MaySmooth(link.Settings)),
        ];

    public override int Symbols(WaveformSettings waveform) => waveform.SingleCarrierSymbols;

    public override FrameShape Shape(LinkSettings link) =>
        FrameShape.SingleCarrier(link.FrameSymbols, link.PilotsPerAntenna, link.ReceiveAntennas);

    public override bool HasPilots(LinkSettings link) => link.Csi == CsiMode.Pilots;

    public override double PilotOverheadDb(LinkSettings link, double dataPower, double dataShare = 1) =>
        Decibels.FromPower(
            1 + (link.FrameSamples - link.FrameSymbols * dataShare) / (link.FrameSymbols * dataShare * dataPower)
        );

    public override void Check(LinkSettings link)
    {
        const string Problem = "applies only to the ofdm waveform; add --waveform ofdm";
        RefuseIfSet(
            link,
            Problem,
            nameof(link.SubcarrierSpacingHz),
            nameof(link.ResourceBlocks),
            nameof(link.SubbandBlocks)
        );
        RefuseMultipath(link, Problem);
    }

    public override IStage<Frame> Estimator() => new ChannelEstimator();

    public override WaveformSettings Shortened(WaveformSettings waveform, int symbols) =>
        waveform with
        {
            SingleCarrierSymbols = symbols,
        };

    private static bool MaySmooth(LinkSettings link) => link is { Csi: CsiMode.Pilots, HasPrecodedPilots: false };

    private static ChainEntry Smoother() =>
        ChainEntry.Live(
            "smoother",
            new ChannelSmoother(),
            (stage, now) => stage.Enabled = now.Settings.Smooths,
            keepsChannel: true
        );
}

/// <summary>A slot of 14 OFDM symbols in each frame, two of which are pilots.</summary>
internal sealed class OfdmRecipe : WaveformRecipe
{
    public static readonly OfdmRecipe Instance = new();

    private const int DataSymbolsPerResourceBlock = 144;

    /// <summary>Late paths carry the end of each slot into the next.</summary>
    public override int Memory => 2;

    public override ChainEntry[] Chain(LinkStages link) =>
        [
            link.Transmitter(),
            new("channel", new MultipathMixer()),
            new("overlap", new SlotOverlap()) { Impair = link.Impairments.AfterChannel, KeepsChannel = true },
            link.Noise(keepsChannel: true),
            link.Receiver(keepsChannel: false),
        ];

    public override int Symbols(WaveformSettings waveform) => DataSymbolsPerResourceBlock * waveform.ResourceBlocks;

    public override FrameShape Shape(LinkSettings link) =>
        FrameShape.Slot(link.Ofdm!, link.ReceiveAntennas, link.Csi == CsiMode.Pilots, link.SubbandBlocks);

    /// <summary>A slot holds its pilots even for a receiver that is told the channel.</summary>
    public override bool HasPilots(LinkSettings link) => true;

    public override double PilotOverheadDb(LinkSettings link, double dataPower, double dataShare = 1) =>
        Decibels.FromPower(1 + (14 - 12 * dataShare) / (12 * dataShare * dataPower));

    public override void Check(LinkSettings link)
    {
        const string Problem =
            "applies only to a single carrier; with ofdm a slot has its own size and pilots, "
            + "and the SNR is a subcarrier's";
        int symbols = link.WaveformGroup.SingleCarrierSymbols;
        Refuse(
            symbols != new WaveformSettings().SingleCarrierSymbols && symbols != link.FrameSymbols,
            nameof(link.FrameSymbols),
            Problem
        );
        RefuseIfSet(link, Problem, nameof(link.Pilots), nameof(Impairments.NoiseBandwidthHz));
        GeometrySettings.Check(link.ChannelGroup);
        if (link.BuiltInFading == FadingKind.Jakes)
        {
            RefuseIfSet(
                link,
                "does not apply to ofdm with jakes fading; use a profile with a line of sight, "
                    + "such as TDL-D, or mimo-correlation",
                nameof(link.KFactor),
                nameof(link.Correlation)
            );
        }
        else
        {
            RefuseMultipath(link, "needs jakes fading");
        }

        Refuse(
            link.SubbandBlocks > link.ResourceBlocks,
            nameof(link.SubbandBlocks),
            $"{link.SubbandBlocks} is wider than the band; use at most {link.ResourceBlocks}"
        );
        Refuse(
            link is { Csi: CsiMode.Pilots, HasPrecodedPilots: false } && link.ResourceBlocks < link.Antennas,
            nameof(link.ResourceBlocks),
            $"{link.ResourceBlocks} hold too few pilots for {link.Antennas} antennas; use one block or more for each"
        );
        Refuse(link.ChannelGroup.ModelMember, link.SharedDelay?.Problem);
    }
}
