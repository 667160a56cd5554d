using static System.FormattableString;

namespace GhcLink.Channel;

/// <summary>
/// What an OFDM link takes out of a model's paths, as a receiver's synchronisation would: the delay that they share
/// and, where it is too much for a slot, that delay's Doppler.
/// </summary>
public readonly record struct SharedDelay(ChannelModel Model, OfdmFormat Format)
{
    /// <summary>Whether the timing follows the earliest path. Otherwise a constant is taken out.</summary>
    public bool TimingFollows => Range > Format.ShortPrefix / Format.SampleRate && Model.Motion?.Spread < Range;

    /// <summary>Whether the carrier follows the earliest path.</summary>
    public bool CarrierFollows => Model.Motion?.DopplerHz > SlotsPerSecond;

    /// <summary>The Doppler that is left, in cycles per slot; null if the link's setting decides it.</summary>
    public double? Doppler =>
        (
            CarrierFollows
                ? Model.Motion!.CarrierHz * Model.Motion.RelativeRate
                : Model.Motion?.DopplerHz ?? Model.OwnDopplerHz
        ) / SlotsPerSecond;

    /// <summary>How many slots the model lasts for.</summary>
    public long Slots => (long)(Model.Duration * SlotsPerSecond * (1 + 1e-12));

    /// <summary>Why the link cannot carry what is left; null if it can.</summary>
    public string? Problem =>
        (TimingFollows ? Model.Motion!.Spread : Range) > MultipathFading.LongestDelay(Format)
            ? "has a path later than a whole symbol; "
                + Invariant($"use delays of at most {MultipathFading.LongestDelay(Format) * 1e6:0.0} us")
                + (Model is DelayProfile ? "" : ", or ghclink channel")
        : Doppler > 1
            ? Invariant($"has paths with a Doppler of {Doppler * SlotsPerSecond:0} Hz, and this link follows at most ")
                + Invariant($"{SlotsPerSecond:0} Hz; ghclink channel takes more")
        : Slots == 0 ? Invariant($"lasts for {Model.Duration:G4} s, which is less than a slot")
        : null;

    /// <summary>No path that is left is later, in seconds.</summary>
    internal double LongestLeft => TimingFollows ? MultipathFading.LongestDelay(Format) : Range;

    private double Range => Model.LongestDelay - Model.ShortestDelay;

    private double SlotsPerSecond => Format.SampleRate / Format.SlotSamples;
}
