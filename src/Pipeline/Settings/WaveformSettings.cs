using GhcLink.Channel;
using static GhcLink.Pipeline.Declare;
using static GhcLink.Pipeline.SettingRules;
using static System.FormattableString;

namespace GhcLink.Pipeline;

/// <summary>The settings of the OFDM waveform. A config holds them only if its link has it.</summary>
internal static class WaveformSettings
{
    public const int SweepVersion = 4;

    private const int FirstPosition = 200;

    /// <summary>They come before the rates in <see cref="SettingTable.All"/>, since they set the sample rate.</summary>
    public static readonly Setting[] All =
    [
        SettingRate(Choice("waveform", s => s.Waveform, (s, v) => s with { Waveform = v }, 0,
            "single, or ofdm for a slot of 14 symbols in each frame [single]") with
        {
            Column = Column(0, "waveform", null, null),
        }),
        SettingRate(Link("scs", s => s.SubcarrierSpacingHz, (s, v) => s with { SubcarrierSpacingHz = v }, 0,
            "OFDM's subcarrier spacing: 15k or 30k [15k]") with
        {
            Notation = Notation.Hertz,
            Rule = OneOf(15_000, 30_000),
            Column = Column(1, "scs_hz", SweepColumn.Whole, s => s.SubcarrierSpacingHz),
        }),
        SettingRate(Link("resource-blocks", s => s.ResourceBlocks, (s, v) => s with { ResourceBlocks = v }, 0,
            "OFDM's width, in groups of 12 subcarriers; 106 at 15k is 20 MHz [106]") with
        {
            Rule = Between<int>(1, OfdmFormat.MaxResourceBlocks),
            Column = Column(2, "resource_blocks", SweepColumn.Whole, s => s.ResourceBlocks),
        }),
        Link("subband", s => s.SubbandBlocks, (s, v) => s with { SubbandBlocks = v }, 0,
            "Resource blocks for each precoder, or all [all]") with
        {
            NullWord = "all",
            Rule = Between<int?>(1, OfdmFormat.MaxResourceBlocks),
            IsStored = c => c.Link.SubbandBlocks is not null,
            Column = Column(3, "subband", SweepColumn.Whole, s => s.SubbandBlocks),
        },
    ];

    /// <summary>A column that is empty for a single carrier, or without <paramref name="ofSlots"/> never.</summary>
    public static SweepColumn Column(int position, string name, string? format, Func<LinkSettings, object?>? ofSlots) =>
        new(FirstPosition + position, name, format, ofSlots is null ? null : link => link.IsOfdm ? ofSlots(link) : null)
        {
            SinceVersion = SweepVersion,
        };

    /// <summary>Checks the values from which a slot's sizes follow, before anything asks for those.</summary>
    public static void CheckFormat(LinkSettings link) => Array.ForEach(All, setting => setting.Check(new Setup { Link = link }));

    public static void Check(LinkSettings link)
    {
        Refuse(link.ReceiveAntennas is not (1 or 2 or 4), nameof(link.ReceiveAntennas), $"{link.ReceiveAntennas} is not supported; use 1, 2 or 4");
        Refuse(link is { ReceiveAntennas: > 1, ChannelTrace: not null }, nameof(link.ReceiveAntennas), "a channel trace has one receive antenna");
        Refuse(link is { Antennas: 1, Correlation: > 0 }, nameof(link.Correlation), "needs several transmit antennas");
        var standard = new LinkSettings();
        (string Member, bool IsSet)[] multipath =
        [
            (nameof(link.Profile), link.Profile is not null || link.ProfileChoice.Source is not null),
            (nameof(ProfileChoice.DelaySpread), link.ProfileChoice.DelaySpread is not null),
            (nameof(link.MimoCorrelation), link.MimoCorrelation != standard.MimoCorrelation),
        ];
        if (link.Ofdm is not OfdmFormat format)
        {
            RefuseAny(
                [
                    (nameof(link.SubcarrierSpacingHz), link.SubcarrierSpacingHz != standard.SubcarrierSpacingHz),
                    (nameof(link.ResourceBlocks), link.ResourceBlocks != standard.ResourceBlocks),
                    (nameof(link.SubbandBlocks), link.SubbandBlocks is not null),
                    .. link.Signal is null ? multipath : [],
                ],
                "applies only to the ofdm waveform; add --waveform ofdm"
            );
            return;
        }

        RefuseAny(
            [
                (nameof(link.FrameSymbols), link.SingleCarrierSymbols != standard.FrameSymbols),
                (nameof(link.Pilots), link.Pilots != standard.Pilots),
                (nameof(Impairments.NoiseBandwidthHz), link.Impairments.NoiseBandwidthHz is not null),
            ],
            "applies only to a single carrier; with ofdm a slot has its own size and pilots, and the SNR is a subcarrier's"
        );
        bool hasPaths = link.BuiltInFading == FadingKind.Jakes;
        RefuseAny(hasPaths ? [] : multipath, "needs jakes fading");
        RefuseAny(
            hasPaths ? [(nameof(link.KFactor), link.KFactor > 0), (nameof(link.Correlation), link.Correlation > 0)] : [],
            "does not apply to ofdm with jakes fading; use a profile with a line of sight, such as TDL-D, or mimo-correlation"
        );
        Refuse(link.SubbandBlocks > link.ResourceBlocks, nameof(link.SubbandBlocks), $"{link.SubbandBlocks} is wider than the band; use at most {link.ResourceBlocks}");
        Refuse(
            link.Csi == CsiMode.Pilots && link.ResourceBlocks < link.Antennas,
            nameof(link.ResourceBlocks),
            $"{link.ResourceBlocks} hold too few pilots for {link.Antennas} antennas; use one block or more for each"
        );
        double longest = MultipathFading.LongestDelay(format);
        Refuse(
            link.Profile?.Paths.Max(path => path.DelaySeconds) > longest,
            nameof(link.Profile),
            Invariant($"has a path later than a whole symbol; use delays of at most {longest * 1e6:0.0} us")
        );
    }

    /// <summary>The tool's own rate is the waveform's unless the user has given another.</summary>
    public static void CheckRate(Setup setup) =>
        Refuse(
            setup.Link.Ofdm?.SampleRate is double rate && rate != setup.Run.SampleRate,
            nameof(RunOptions.SampleRate),
            Invariant($"this waveform runs at {setup.Link.Ofdm?.SampleRate / 1e6}M; leave the rate out, or use --rate max")
        );

    private static void RefuseAny((string Member, bool IsSet)[] settings, string problem) =>
        Array.ForEach(settings, setting => Refuse(setting.IsSet, setting.Member, problem));

    private static Setting<T> SettingRate<T>(Setting<T> setting) =>
        setting with
        {
            IsStored = c => c.Link.IsOfdm,
            Set = (c, v) =>
            {
                c = setting.Set(c, v);
                setting.Check(c);
                return c with { Run = c.Run with { SampleRate = c.Link.Ofdm?.SampleRate ?? c.Run.SampleRate } };
            },
        };
}
