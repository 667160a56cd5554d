using GhcLink.Channel;
using GhcLink.Feedback;
using GhcLink.Rx;
using GhcLink.Tx;
using static GhcLink.Pipeline.ChainEntry;

namespace GhcLink.Pipeline;

/// <summary>The one list of a link's stages. Runs, sweeps and replay are all built from it.</summary>
internal static class StandardStages
{
    /// <param name="first">The settings at the start.</param>
    /// <param name="fadingIsReplaced">Whether another stage has taken the fading's place.</param>
    public static List<ChainEntry> Create(Segment first, Func<bool> fadingIsReplaced)
    {
        LinkSettings settings = first.Settings;
        var back = new BackChannel(settings.CustomSelector);
        var impairments = new LinkImpairments();
        bool ownFading = settings.CustomFading is not null,
            ownSelector = settings.CustomSelector is not null;
        (PredictorKind, int)? predicting = null;
        void Steer(SelectorStage selector, Segment now)
        {
            // A predictor keeps what it has learnt through changes of other settings.
            if (predicting != (now.Settings.Predictor, now.Settings.Delay))
            {
                (predicting, selector.Predictor) = (
                    (now.Settings.Predictor, now.Settings.Delay),
                    LinkParts.Predictor(now.Settings)
                );
            }

            selector.StaleChannel =
                fadingIsReplaced() || LinkParts.Aged(now.Settings) is not IFadingModel aged ? null : aged.Sample;
        }

        ChainEntry source = new("source", new BitSource(settings.Seed));
        (bool coded, bool ofdm, bool pilots) = (settings.IsCoded, settings.IsOfdm, settings.PilotsPerAntenna > 0);
        var decoder = new BlockDecoder(settings.Seed);

        // A coded link's source comes later, since it must know the size of the block.
        ChainEntry?[] stages =
        [
            coded ? null : source,
            Live("fading", new FadingStage(first.CreateFading()), Fade, ownFading),
            coded ? null : new("mapper", new QamMapper()),
            Live("delay-line", new DelayLine(back, settings.Delay, settings.Seed), Delay, ownSelector),
            coded ? Live("scheduler", new BlockScheduler(back, 0) { RestartsUntil = long.MaxValue }, Schedule) : null,
            coded ? source : null,
            coded ? new("encoder", new BlockEncoder(settings.Seed)) { KeepsChannel = true } : null,
            coded ? new("mapper", new QamMapper()) : null,
            new("transmitter", ofdm ? new OfdmTransmitter() : new AlamoutiTransmitter()) { KeepsChannel = !coded },
            ofdm
                ? new("channel", new MultipathMixer())
                : new("channel", new AntennaMixer()) { Impair = impairments.AfterChannel },
            ofdm ? new("overlap", new SlotOverlap()) { Impair = impairments.AfterChannel, KeepsChannel = true } : null,
            new("noise", new NoiseSource(settings.Seed)) { Impair = impairments.AfterNoise, KeepsChannel = ofdm },
            pilots ? Live("smoother", new ChannelSmoother(), Smooth, keepsChannel: true) : null,
            new("receiver", ofdm ? new OfdmReceiver(settings.SoftOutput) : new Receiver(settings.SoftOutput))
            {
                KeepsChannel = pilots,
            },
            coded
                ? new("decoder", decoder) { Call = (frame, now) => decoder.Process(frame, now.Settings.Iterations) }
                : null,
            Live("selector", new SelectorStage(back), Steer, ownSelector, keepsChannel: true),
            new("counter", new ErrorCounter()),
        ];
        return [.. stages.OfType<ChainEntry>()];
    }

    private static void Schedule(BlockScheduler scheduler, Segment now)
    {
        LinkSettings settings = now.Settings;
        (scheduler.Mcs, scheduler.McsTable) = (settings.FixedMcs?.Index, settings.McsTable);
        (scheduler.MaxTransmissions, scheduler.TargetBler) = (settings.Harq, settings.TargetBler);
    }

    private static void Fade(FadingStage fading, Segment now) => fading.Model = now.CreateFading();

    private static void Smooth(ChannelSmoother smoother, Segment now) => smoother.Enabled = now.Settings.Smooths;

    private static void Delay(DelayLine line, Segment now) =>
        (line.Delay, line.BitErrorRate) = (now.Settings.Delay, now.Settings.FeedbackBer);
}
