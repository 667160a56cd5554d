using GhcLink.Channel;

namespace GhcLink.Pipeline;

/// <summary>3GPP's levels of antenna correlation.</summary>
internal enum CorrelationLevel
{
    Low,
    Medium,
    MediumA,
    High,
}

/// <summary>The settings that exist only when the channel is put on someone else's signal.</summary>
internal sealed record SignalSettings
{
    public static readonly Setting[] Table =
    [
        Of(
            "profile",
            nameof(Profile),
            s => s.Profile,
            (s, v) => s with { Profile = v },
            $"Multipath: {string.Join(", ", DelayProfile.StandardNames)}, or a CSV file [flat]"
        ) with
        {
            Notation = Notation.ProfileNameOrFile,
        },
        Of(
            "delay-spread",
            nameof(DelaySpread),
            s => s.DelaySpread,
            (s, v) => s with { DelaySpread = v },
            "The RMS delay of TDL-A to TDL-E, such as 300ns"
        ) with
        {
            Notation = Notation.Seconds,
        },
        Of(
            "rx-antennas",
            nameof(RxAntennas),
            s => s.RxAntennas,
            (s, v) => s with { RxAntennas = v },
            "Receive antennas, 1 to 4 [one for each output]"
        ) with
        {
            Rule = v => BadInput.RangeProblem(v ?? 1, 1, WidebandSettings.MaxOutputs),
        },
        Of<Enum>(
            "mimo-correlation",
            nameof(Level),
            s => s.Level,
            (s, v) => s with { Level = (CorrelationLevel)v },
            "3GPP's antenna correlation: low, medium, medium-a or high [low]"
        ),
        Of(
            "hold",
            nameof(Hold),
            s => s.Hold,
            (s, v) => s with { Hold = v },
            "Hold each gain for --frame-symbols samples, as the link does"
        ),
    ];

    private static SignalSettings Default => field ??= new();

    /// <summary>A standard name or a full path; null for a flat channel.</summary>
    public string? Profile { get; init; }

    public double? DelaySpread { get; init; }

    public int? RxAntennas { get; init; }

    public CorrelationLevel Level { get; init; }

    public bool Hold { get; init; }

    public AntennaCorrelation Correlation =>
        Level switch
        {
            CorrelationLevel.Medium => AntennaCorrelation.Medium,
            CorrelationLevel.MediumA => AntennaCorrelation.MediumA,
            CorrelationLevel.High => AntennaCorrelation.High,
            _ => AntennaCorrelation.Low,
        };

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
        SettingRules.Refuse(
            Profile is null && DelaySpread is not null,
            nameof(DelaySpread),
            "needs a profile to scale, such as TDL-C"
        );
        SettingRules.Refuse(
            Profile is not null && link.KFactor > 0,
            nameof(link.KFactor),
            "applies to a flat channel; a profile has its own line of sight, as TDL-D does"
        );
        SettingRules.Refuse(
            Level != CorrelationLevel.Low && (link.Correlation > 0 || link.KFactor > 0),
            nameof(Level),
            "cannot be combined with correlation or k-factor"
        );
        SettingRules.Refuse(
            Level != CorrelationLevel.Low && link.BuiltInFading is null or FadingKind.None,
            nameof(Level),
            "applies only to jakes or block fading"
        );
        SettingRules.Refuse(
            link.BuiltInFading is null && (Profile is not null || RxAntennas > 1),
            Profile is null ? nameof(RxAntennas) : nameof(Profile),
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

    private static Setting<T> Of<T>(
        string name,
        string member,
        Func<SignalSettings, T> get,
        Func<SignalSettings, T, SignalSettings> set,
        string help
    ) =>
        new(
            name,
            member,
            SettingUse.Channel,
            help,
            c => get(c.Link.Signal ?? Default),
            (c, v) => c with { Link = c.Link with { Signal = set(c.Link.Signal ?? Default, v) } }
        )
        {
            IsStored = c => c.Link.Signal is not null && !Equals(get(c.Link.Signal), get(Default)),
        };
}
