using GhcLink.Channel;

namespace GhcLink.Analysis;

/// <summary>When the theory of a flat channel holds for the subcarriers of an OFDM link.</summary>
internal static class SlotTheory
{
    /// <summary>Interference of this share of the noise moves a BER by about 1% for each branch.</summary>
    private const double NegligibleInterference = 0.01;

    /// <summary>Up to here the channel at a slot's ends correlates with that at its middle by 0.999.</summary>
    private const double SlowDoppler = 0.02;

    /// <summary>Whether each subcarrier has independent Rayleigh gains, and nothing but noise besides.</summary>
    public static bool SubcarriersAreRayleigh(LinkSettings link)
    {
        OfdmFormat format = link.Ofdm!;
        DelayProfile profile = link.Profile ?? DelayProfile.Flat;
        double prefixSeconds = (format.ShortPrefix - format.Backoff) / format.SampleRate;

        // The power that Clarke fading spreads to the other subcarriers.
        double leakage = Math.Pow(Math.PI * link.Doppler / OfdmFormat.Transforms, 2) / 6;
        return link.MimoCorrelation == AntennaCorrelation.Low
            && profile.Paths.All(path => path.RayDoppler is null && path.DelaySeconds <= prefixSeconds)
            && leakage * Decibels.ToPower(link.SampleSnrDb) <= NegligibleInterference;
    }

    /// <summary>Whether the gains that a precoder was chosen for hold over the whole slot.</summary>
    public static bool HasOneGain(LinkSettings link) =>
        !link.HasMultipath && (link.Fading == FadingKind.Block || link.Doppler <= SlowDoppler);
}
