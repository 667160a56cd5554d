using System.Collections.Concurrent;

namespace GhcLink.Analysis;

/// <summary>
/// The BER that theory gives for link settings. It keeps its tables between calls, and any thread may call it.
/// </summary>
public sealed class LinkTheory
{
    private readonly ConcurrentDictionary<LinkSettings, Lazy<SemiAnalyticBer>> tables = new();

    /// <summary>
    /// Null where there is no theory: with layers, random precoders, a report period, pilots, prediction, a tracked
    /// beam, feedback errors, shaped fading, a channel model other than a delay profile, custom
    /// parts, or an impairment other than gain and noise bandwidth; for a precoder chosen over multipath or for
    /// several receive antennas; and where a slot's subcarriers disturb each other.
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
                    HasPrecodedPilots: false,
                    Selector: SelectorKind.Best,
                    ReportPeriod: 1,
                    FixedQam: not null,
                    FeedbackBer: 0,
                    KFactor: 0,
                    Correlation: 0,
                    CustomFading: null,
                    CustomSelector: null
                }
            || settings.ChannelModel != settings.Profile
            || settings.Impairments.Distorts()
        )
        {
            return null;
        }

        if (settings.Fading == FadingKind.None)
        {
            return BerTheory.Awgn(constellation, settings.SampleSnrDb + Decibels.FromPower(settings.ReceiveAntennas));
        }

        if (settings is { IsOfdm: true, Fading: FadingKind.Jakes } && !SlotTheory.SubcarriersAreRayleigh(settings))
        {
            return null;
        }

        bool openLoop =
            settings.CustomCodebook is null && settings.Codebook.Equals("none", StringComparison.OrdinalIgnoreCase);
        if (
            settings is { Antennas: 1, CustomCodebook: null }
            || (openLoop && (settings.IsOfdm || settings.ReceiveAntennas > 1))
        )
        {
            int streams = Math.Min(2, settings.Antennas);
            return BerTheory.Combined(constellation, settings.SampleSnrDb, streams, settings.ReceiveAntennas);
        }

        return
            settings is { ReceiveAntennas: 1, Antennas: > 1 } && (!settings.IsOfdm || SlotTheory.HasOneGain(settings))
            ? WithFeedback(settings, constellation)
            : null;
    }

    private double WithFeedback(LinkSettings settings, Constellation constellation) =>
        tables
            .GetOrAdd(
                new LinkSettings
                {
                    Codebook = settings.Codebook,
                    CustomCodebook = settings.CustomCodebook,
                    Power = settings.Power,
                    TransmitArray = settings.TransmitPanel,
                    IndexBits = settings.IndexBits,
                    Doppler = settings.Doppler,
                    Delay = settings.Delay,
                    FeedbackTrust = settings.FeedbackTrust,
                },
                key => new(() => new SemiAnalyticBer(key.CreateCodebook(), LinkParts.Alpha(key)))
            )
            .Value.Ber(constellation, settings.SampleSnrDb);
}
