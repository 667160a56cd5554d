using GhcLink.Channel;

namespace GhcLink.Pipeline;

/// <summary>The settings that exist only when the channel is put on someone else's signal.</summary>
internal sealed record SignalSettings
{
    public static readonly Setting[] Table =
    [
        Declare.Link("hold", s => s.Signal?.Hold ?? false, (s, v) => s with { Signal = s.Signal! with { Hold = v } }, 0,
            "Hold each gain for --frame-symbols samples, as the link does", nameof(Hold)) with
        {
            Use = SettingUse.Channel,
            IsStored = c => c.Link.Signal is { Hold: true },
        },
    ];

    public int? RxAntennas { get; init; }

    public bool Hold { get; init; }

    /// <summary>Traces and block fading have one value for each frame, so they always hold.</summary>
    public bool Holds(LinkSettings link) => Hold || link.BuiltInFading is null or FadingKind.Block;

    /// <summary>Refuses the combinations that make no sense.</summary>
    public void Check(LinkSettings link)
    {
        double share = link.Doppler / link.FrameSymbols;
        Refuse(
            nameof(link.Doppler),
            Holds(link) ? BadInput.RangeProblem(link.Doppler, 0, 1, " cycles per frame while gains hold")
                : share is >= 0 and <= WidebandSettings.MaxDopplerShare ? null
                : FormattableString.Invariant(
                    $"the shift is {share:G4} times the sample rate; use 0 to half the sample rate"
                )
        );
        bool hasProfile = link.ProfileChoice.Source is not null,
            correlates = link.MimoCorrelation != AntennaCorrelation.Low;
        SettingRules.Refuse(
            hasProfile && link.KFactor > 0,
            nameof(link.KFactor),
            "applies to a flat channel; a profile has its own line of sight, as TDL-D does"
        );
        SettingRules.Refuse(
            correlates && (link.Correlation > 0 || link.KFactor > 0),
            nameof(link.MimoCorrelation),
            "cannot be combined with correlation or k-factor"
        );
        SettingRules.Refuse(
            correlates && link.BuiltInFading is null or FadingKind.None,
            nameof(link.MimoCorrelation),
            "applies only to jakes or block fading"
        );
        SettingRules.Refuse(
            link.BuiltInFading is null && (hasProfile || RxAntennas > 1),
            hasProfile ? nameof(link.Profile) : nameof(link.ReceiveAntennas),
            "a channel trace has one path to one receive antenna"
        );
        SettingRules.Refuse(
            link.BuiltInFading is null && link.Impairments.ClockOffsetPpm != 0,
            nameof(Impairments.ClockOffsetPpm),
            "cannot be used with a channel trace, whose gains belong to the input's samples"
        );
    }

    private static void Refuse(string member, string? problem) =>
        SettingRules.Refuse(problem is not null, member, problem!);
}
