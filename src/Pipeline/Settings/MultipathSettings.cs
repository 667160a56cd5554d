using GhcLink.Channel;
using static GhcLink.Pipeline.Declare;
using static GhcLink.Pipeline.SweepColumn;

namespace GhcLink.Pipeline;

/// <summary>3GPP's levels of antenna correlation.</summary>
internal enum CorrelationLevel
{
    Low,
    Medium,
    MediumA,
    High,
}

/// <summary>The paths and receive antennas, of a link and of a channel on someone else's signal alike.</summary>
internal static class MultipathSettings
{
    /// <summary>In the order of <see cref="CorrelationLevel"/>.</summary>
    private static readonly (AntennaCorrelation Matrices, string Name)[] Levels =
    [
        (AntennaCorrelation.Low, "low"),
        (AntennaCorrelation.Medium, "medium"),
        (AntennaCorrelation.MediumA, "medium-a"),
        (AntennaCorrelation.High, "high"),
    ];

    public static readonly Setting[] All =
    [
        Link("profile", s => s.ProfileChoice.Source, (s, v) => (s.ProfileChoice with { Source = v }).ApplyTo(s),
            SettingUse.Channel, $"Multipath: {string.Join(", ", DelayProfile.StandardNames)}, or a CSV file [flat]",
            nameof(LinkSettings.Profile)) with
        {
            Notation = Notation.ProfileNameOrFile,
            Column = WaveformSettings.Column(5, "profile", null,
                s => Path.GetFileName((s.Profile ?? DelayProfile.Flat).Name)),
        },
        Link("delay-spread", s => s.ProfileChoice.DelaySpread,
            (s, v) => (s.ProfileChoice with { DelaySpread = v }).ApplyTo(s),
            SettingUse.Channel, "The RMS delay of TDL-A to TDL-E, such as 300ns") with
        {
            Notation = Notation.Seconds,
            Column = WaveformSettings.Column(6, "delay_spread_ns", Real, s => s.ProfileChoice.DelaySpread * 1e9),
        },
        Link("rx-antennas", s => s.Signal is null ? s.ReceiveAntennas : s.Signal.RxAntennas, WithReceiveAntennas,
            SettingUse.Channel, "Receive antennas: 1, 2 or 4 [1; in channel, 1 to 4, and one for each output]",
            nameof(LinkSettings.ReceiveAntennas)) with
        {
            Rule = Between<int?>(1, WidebandSettings.MaxOutputs),
            RuleHolds = c => c.Link.Signal is not null,
            IsStored = c => c.Link.Signal is not null || c.Link.ReceiveAntennas > 1,
            Column = WaveformSettings.Column(4, "rx_antennas", Whole, null),
        },
        Link<Enum>("mimo-correlation", s => (CorrelationLevel)LevelOf(s),
            (s, v) => s with { MimoCorrelation = Levels[(int)(CorrelationLevel)v].Matrices },
            SettingUse.Channel, "3GPP's antenna correlation: low, medium, medium-a or high [low]",
            nameof(LinkSettings.MimoCorrelation)) with
        {
            IsStored = c => c.Link.MimoCorrelation != AntennaCorrelation.Low,
            Column = WaveformSettings.Column(7, "mimo_correlation", null,
                s => Levels.ElementAtOrDefault(LevelOf(s)).Name ?? $"{s.MimoCorrelation}"),
        },
    ];

    /// <summary>-1 for a correlation of the user's own.</summary>
    private static int LevelOf(LinkSettings link) =>
        Array.FindIndex(Levels, level => level.Matrices == link.MimoCorrelation);

    /// <summary>A channel may have three outputs, which a link's receiver cannot.</summary>
    private static LinkSettings WithReceiveAntennas(LinkSettings link, int? count) =>
        link.Signal is null
            ? link with { ReceiveAntennas = count ?? 1 }
            : link with { Signal = link.Signal with { RxAntennas = count } };
}
