using static GhcLink.Pipeline.Declare;
using static GhcLink.Pipeline.SettingRules;
using static GhcLink.Pipeline.SettingUse;
using static GhcLink.Pipeline.SweepColumn;
using static System.FormattableString;

namespace GhcLink.Pipeline;

/// <summary>A frame's size and pilots. A config holds those of a waveform only if its link has that one.</summary>
internal sealed record WaveformSettings(
    Waveform Waveform = Waveform.Single,
    int SingleCarrierSymbols = 1024,
    CsiMode Csi = CsiMode.Perfect,
    int Pilots = 16,
    int SubcarrierSpacingHz = 15_000,
    int ResourceBlocks = 106,
    int? SubbandBlocks = null
)
{
    public const int SweepVersion = 4;

    private const int FirstPosition = 200;

    public static readonly Setting[] Framing =
    [
        Link("frame-symbols", s => s.FrameSymbols, (s, v) => s with { FrameSymbols = v }, SettingUse.Channel,
            "Data symbols per frame, even [1024]") with
        {
            Rule = v =>
                BadInput.RangeProblem(v, 2, 1 << 20)
                ?? (v % 2 == 0 ? null : $"{v} is odd, and an Alamouti codeword takes two symbols; use an even number"),
            IsStored = c => !c.Link.IsOfdm,
            Column = new(14, "frame_symbols", Whole),
        },
        Choice("csi", s => s.Csi, (s, v) => s with { Csi = v }, Fixed,
            "perfect, or pilots to estimate the channel [perfect]") with
        {
            Column = new(7, "csi", null),
        },
        Link("pilots", s => s.Pilots, (s, v) => s with { Pilots = v }, Fixed,
            "Pilot samples per antenna and frame, with --csi pilots [16]") with
        {
            Rule = Between<int>(2, 4096),
            IsStored = c => !c.Link.IsOfdm,
            Column = new(8, "pilots", Whole, s => s.PilotsPerAntenna),
        },
    ];

    /// <summary>They come before the rates in <see cref="SettingTable.All"/>, since they set the sample rate.</summary>
    public static readonly Setting[] Numerology =
    [
        SettingRate(Choice("waveform", s => s.Waveform, (s, v) => s with { Waveform = v }, Fixed,
            "single, or ofdm for a slot of 14 symbols in each frame [single]") with
        {
            Column = Column(0, "waveform", null, null),
        }),
        SettingRate(Link("scs", s => s.SubcarrierSpacingHz, (s, v) => s with { SubcarrierSpacingHz = v }, Fixed,
            "OFDM's subcarrier spacing: 15k or 30k [15k]") with
        {
            Notation = Notation.Hertz,
            Rule = OneOf(15_000, 30_000),
            Column = Column(1, "scs_hz", Whole, s => s.SubcarrierSpacingHz),
        }),
        SettingRate(Link("resource-blocks", s => s.ResourceBlocks, (s, v) => s with { ResourceBlocks = v }, Fixed,
            "OFDM's width, in groups of 12 subcarriers; 106 at 15k is 20 MHz [106]") with
        {
            Rule = Between<int>(1, OfdmFormat.MaxResourceBlocks),
            Column = Column(2, "resource_blocks", Whole, s => s.ResourceBlocks),
        }),
        Link("subband", s => s.SubbandBlocks, (s, v) => s with { SubbandBlocks = v }, Fixed,
            "Resource blocks for each precoder, or all [all]") with
        {
            NullWord = "all",
            Rule = Between<int?>(1, OfdmFormat.MaxResourceBlocks),
            IsStored = c => c.Link.SubbandBlocks is not null,
            Column = Column(3, "subband", Whole, s => s.SubbandBlocks),
        },
    ];

    /// <summary>A column that is empty for a single carrier, or without <paramref name="ofSlots"/> never.</summary>
    public static SweepColumn Column(int position, string name, string? format, Func<LinkSettings, object?>? ofSlots) =>
        new(FirstPosition + position, name, format, ofSlots is null ? null : link => link.IsOfdm ? ofSlots(link) : null)
        {
            SinceVersion = SweepVersion,
        };

    /// <summary>The tool's own rate is the waveform's unless the user has given another.</summary>
    public static void CheckRate(Setup setup) =>
        Refuse(
            setup.Link.Ofdm?.SampleRate is double rate && rate != setup.Run.SampleRate,
            nameof(RunOptions.SampleRate),
            Invariant($"this waveform runs at {setup.Link.Ofdm?.SampleRate / 1e6}M; leave it out, or use --rate")
        );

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

public sealed partial record LinkSettings
{
    /// <summary>How symbols are put on the air. With OFDM the sample rate is the waveform's own.</summary>
    public Waveform Waveform { get => waveform.Waveform; init => waveform = waveform with { Waveform = value }; }

    /// <summary>How the receiver comes to know the channel.</summary>
    public CsiMode Csi { get => waveform.Csi; init => waveform = waveform with { Csi = value }; }

    /// <summary>Pilot samples for each antenna in a frame, from 2 to 4096, when <see cref="Csi"/> is pilots.</summary>
    public int Pilots { get => waveform.Pilots; init => waveform = waveform with { Pilots = value }; }

    /// <summary>With OFDM, 15,000 or 30,000.</summary>
    public int SubcarrierSpacingHz
    {
        get => waveform.SubcarrierSpacingHz;
        init => waveform = waveform with { SubcarrierSpacingHz = value };
    }

    /// <summary>With OFDM, the groups of 12 subcarriers, from 1 to 273.</summary>
    public int ResourceBlocks
    {
        get => waveform.ResourceBlocks;
        init => waveform = waveform with { ResourceBlocks = value };
    }

    /// <summary>With OFDM, the resource blocks for each precoder; null for one precoder over the whole band.</summary>
    public int? SubbandBlocks
    {
        get => waveform.SubbandBlocks;
        init => waveform = waveform with { SubbandBlocks = value };
    }

    /// <summary>
    /// Data symbols in a frame: even, from 2 to 1,048,576. With OFDM it reads as those of a slot. With layers
    /// or a scheme these are resource elements, of which sounding, and a single carrier's other pilots, take some.
    /// </summary>
    public int FrameSymbols
    {
        get => WaveformRecipe.Symbols(waveform);
        init => waveform =
            value == FrameSymbols ? waveform : waveform with { SingleCarrierSymbols = value };
    }
}
