using System.Collections.Concurrent;
using GhcLink.Pipeline;

namespace GhcLink.Analysis;

/// <summary>
/// The BER that theory gives for link settings. It keeps its tables between calls, and any thread may call it.
/// </summary>
public sealed class LinkTheory
{
    private readonly ConcurrentDictionary<LinkSettings, Lazy<SemiAnalyticBer>> tables = new();

    /// <summary>
    /// Null where there is no theory: with pilots, prediction, a tracked beam, feedback errors, shaped fading, custom
    /// parts, or an impairment other than gain and noise bandwidth.
    /// </summary>
    public double? Ber(LinkSettings settings)
    {
        var constellation = Constellation.Qam(settings.FixedQam ?? settings.Qam);
        if (
            settings
            is not
            {
                Csi: CsiMode.Perfect,
                Predicts: false,
                Tracks: false,
                FixedQam: not null,
                FeedbackBer: 0,
                KFactor: 0,
                Correlation: 0,
                CustomFading: null,
                CustomSelector: null
            }
            || settings.Impairments.Distorts()
        )
        {
            return null;
        }

        if (settings.Fading == FadingKind.None)
        {
            return BerTheory.Awgn(constellation, settings.SampleSnrDb);
        }

        return tables
            .GetOrAdd(
                new LinkSettings
                {
                    Codebook = settings.Codebook,
                    CustomCodebook = settings.CustomCodebook,
                    Power = settings.Power,
                    Antennas = settings.Antennas,
                    Doppler = settings.Doppler,
                    Delay = settings.Delay,
                    FeedbackTrust = settings.FeedbackTrust,
                },
                key => new(() => new SemiAnalyticBer(key.CreateCodebook(), LinkParts.Alpha(key)))
            )
            .Value.Ber(constellation, settings.SampleSnrDb);
    }
}
