using GhcLink.Channel;
using GhcLink.Feedback;

namespace GhcLink.Pipeline;

/// <summary>Builds the codebook, the fading and the predictor that valid settings describe.</summary>
internal static class LinkParts
{
    /// <summary>The estimation error assumed in judging a predictor: that of the default pilots near 15 dB.</summary>
    private const double TypicalEstimateNoise = 2e-3;

    public static Codebook Codebook(LinkSettings settings)
    {
        Codebook printed = settings.CustomCodebook is Codebook custom
            ? settings.SpatialRecipe.Usable(custom, settings)
            : settings.SpatialRecipe.Codebook(settings);
        return settings.Power == PowerMode.Equal ? printed.AtUnitPower() : printed;
    }

    /// <summary>Independent Rayleigh fading, or a model that takes no shaping.</summary>
    public static IFadingModel Scatter(LinkSettings settings) =>
        settings.BuiltInFading switch
        {
            FadingKind.Jakes => new JakesFading(settings.Antennas, settings.Doppler, settings.Seed),
            FadingKind.Block => new BlockFading(settings.Antennas, settings.Seed),
            _ => settings.CustomFading!(),
        };

    public static IFadingModel Shape(IFadingModel scatter, LinkSettings settings) =>
        settings is { KFactor: 0, Correlation: 0 }
            ? scatter
            : new ShapedFading(scatter, settings.KFactor, settings.Correlation);

    /// <summary>A user's model is asked for every receive antenna's gains at once.</summary>
    public static IFadingModel ToEachAntenna(LinkSettings settings, Func<ulong, IFadingModel> create) =>
        settings.ReceiveAntennas == 1 || settings.CustomFading is not null
            ? create(settings.Seed)
            : new ReceiveDiversity(settings.ReceiveAntennas, settings.Seed, create);

    /// <summary>Block fading has no history to age, so with a delay the selector sees this in its place.</summary>
    public static IFadingModel? Aged(LinkSettings settings) =>
        settings is { BuiltInFading: FadingKind.Block, Delay: > 0 }
            ? ToEachAntenna(settings, seed =>
                Shape(new AgedFading(settings.Antennas, seed, Alpha(settings), settings.Delay), settings)
            )
            : null;

    public static IChannelPredictor? Predictor(LinkSettings settings) =>
        settings.Predicts
            ? Predictor(settings.Predictor, settings.Antennas, settings.FeedbackGroup.Horizon, settings.Shape)
            : null;

    public static IChannelPredictor? Predictor(PredictorKind kind, int antennas, int horizon, FrameShape shape)
    {
        IChannelPredictor One() =>
            kind == PredictorKind.Wiener
                ? new WienerPredictor(antennas, horizon)
                : new AdaptivePredictor(antennas, horizon);
        return kind == PredictorKind.None ? null
            : shape is { ReceiveAntennas: 1, Points: 1 } ? One()
            : new PredictorBank(shape, One);
    }

    /// <summary>The paper's alpha: the correlation of the channel over the feedback delay.</summary>
    public static double Alpha(LinkSettings settings) =>
        JakesFading.Correlation(settings.FadingDoppler, settings.Delay);

    /// <summary>Both ends can work this out, since it depends only on the configuration.</summary>
    public static double Trust(LinkSettings settings)
    {
        if (settings.FeedbackTrust is double given)
        {
            return given;
        }

        double correlation = settings switch
        {
            { Delay: 0 } or { BuiltInFading: FadingKind.None } => 1,
            { Predicts: true } => WienerPredictor.Accuracy(
                settings.FadingDoppler,
                settings.Delay,
                TypicalEstimateNoise
            ),
            _ => Math.Abs(Alpha(settings)),
        };

        // A wrong index sends on an unrelated beam. Past 0.2% of flipped bits, sweeps favour the split for a trust of
        // 0.9.
        return Math.Clamp(
            Math.Min(1 - 2 * settings.FeedbackBer, settings.FeedbackBer > 0.002 ? 0.9 : 1),
            0,
            correlation
        );
    }
}
