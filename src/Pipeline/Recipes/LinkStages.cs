using GhcLink.Channel;
using GhcLink.Feedback;
using GhcLink.Rx;
using GhcLink.Tx;
using static GhcLink.Pipeline.ChainEntry;

namespace GhcLink.Pipeline;

/// <summary>Makes the stages that the recipes share, for one link or one chain of a sweep.</summary>
/// <param name="first">The segment at the start.</param>
/// <param name="fadingIsReplaced">Whether another stage has taken the fading's place.</param>
internal sealed class LinkStages(Segment first, Func<bool> fadingIsReplaced)
{
    private (PredictorKind, int, int)? predicting;

    public LinkSettings Settings => first.Settings;

    public BackChannel Back { get; } = new(first.Settings.CustomSelector);

    public LinkImpairments Impairments { get; } = new();

    public ChainEntry Source() => new("source", new BitSource(Settings.Seed));

    public ChainEntry Fading() =>
        Live(
            "fading",
            new FadingStage(first.CreateFading()),
            (stage, now) => stage.Model = now.CreateFading(),
            callsOut: Settings.CustomFading is not null
                || Settings.ChannelModel is not (null or DelayProfile or ClusteredDelayLine)
        );

    public static ChainEntry Mapper() => new("mapper", new QamMapper());

    public ChainEntry DelayLine() =>
        Live(
            "delay-line",
            new DelayLine(Back, Settings.Delay, Settings.Seed)
            {
                RestartsUntil = Settings.RestartsFeedback ? long.MaxValue : 0,
            },
            (line, now) => Follow(line, now.Settings),
            callsOut: Settings.CustomSelector is not null
        );

    /// <summary>The stages from the transmitter to the receiver.</summary>
    public ChainEntry[] AirInterface() => Settings.WaveformRecipe.Chain(this);

    /// <summary>A coded link has its channel before the encoder, which is the costly stage there.</summary>
    public ChainEntry Transmitter() =>
        new("transmitter", Settings.SpatialRecipe.Transmitter(Settings)) { KeepsChannel = !Settings.IsCoded };

    public ChainEntry Noise(bool keepsChannel) =>
        new("noise", new NoiseSource(Settings.Seed)) { Impair = Impairments.AfterNoise, KeepsChannel = keepsChannel };

    public ChainEntry Receiver(bool keepsChannel) =>
        new("receiver", Settings.SpatialRecipe.Receiver(Settings)) { KeepsChannel = keepsChannel };

    public ChainEntry Selector() =>
        Live(
            "selector",
            new SelectorStage(Back),
            Follow,
            callsOut: Settings.CustomSelector is not null,
            keepsChannel: true
        );

    public static ChainEntry Counter() => new("counter", new ErrorCounter());

    private static void Follow(DelayLine line, LinkSettings link)
    {
        line.Delay = link.Delay;
        line.AckDelay = link.AckDelay;
        line.ReportPeriod = link.ReportPeriod;
        line.DrawsPrecoders = link.Selector == SelectorKind.Random;
        line.BitErrorRate = link.FeedbackBer;
        line.Goal = new RankGoal(link.FixedMcs?.Index, link.McsTable);
    }

    private void Follow(SelectorStage selector, Segment now)
    {
        // A predictor keeps what it has learnt through changes of other settings.
        if (predicting != (now.Settings.Predictor, now.Settings.Delay, now.Settings.ReportPeriod))
        {
            predicting = (now.Settings.Predictor, now.Settings.Delay, now.Settings.ReportPeriod);

            // The old predictors go first, so that memory need not hold both sets.
            selector.Predictor = null;
            selector.Predictor = LinkParts.Predictor(now.Settings);
        }

        selector.StaleChannel =
            fadingIsReplaced() || LinkParts.Aged(now.Settings) is not IFadingModel aged ? null : aged.Sample;
    }
}
