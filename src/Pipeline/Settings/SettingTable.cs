using GhcLink.Coding;
using static GhcLink.Pipeline.Declare;
using static GhcLink.Pipeline.SettingUse;

namespace GhcLink.Pipeline;

/// <summary>
/// Every setting, gathered from its group. Checks, flags, help, configs, scenarios and sweep columns come from here.
/// </summary>
internal static class SettingTable
{
    public const long MaxStartFrame = 1_000_000_000_000_000;

    /// <summary>A run goes on past its start frame. Up to here a stored frame number is exact as a double.</summary>
    public const long MaxFrame = 9_000_000_000_000_000;

    /// <summary>
    /// Settings are applied in this order, so one may depend on those before it. Stored sweeps fix it too. Any that is
    /// not listed comes after.
    /// </summary>
    private static readonly string[] Order = """
        codebook power tx-array antennas layers index-bits selector report-period
        qam mcs-table mcs harq ack-delay iterations target-bler waveform scs resource-blocks subband snr
        fading channel-trace doppler delay frame-symbols seed csi pilots predictor feedback-ber feedback-trust k-factor
        correlation profile delay-spread rx-array rx-antennas mimo-correlation hold carrier-frequency heading
        ray-rate rays sample-rate rate doppler-hz speed gain noise-bandwidth carrier-offset clock-offset phase-noise
        iq-imbalance dc-offset ebn0
        """.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The run's settings, and those that span several groups.</summary>
    private static readonly Setting[] Own =
    [
        Run("sample-rate", r => r.SampleRate, (r, v) => r with { SampleRate = v },
            "Samples per second of link time, when --rate does not say [1M; in channel, the input's]") with
        {
            Use = SettingUse.Link | SettingUse.Channel,
            Notation = Notation.Hertz,
            Rule = Between<double>(1, 1e12),
            IsStored = c => c.Run.PacedRate != c.Run.SampleRate,
            Column = ImpairmentSettings.SampleRateColumn,
        },
        new Setting<double?>("rate", nameof(RunOptions.SampleRate), SettingUse.Run,
            "Samples per second, or max [1M; with ofdm, the waveform's]", c => c.Run.PacedRate, AtRate)
        {
            Rule = v => v is double rate ? BadInput.RangeProblem(rate, 1, 1e12) : null,
            Notation = Notation.Hertz,
            NullWord = "max",
        },
        Link("ebn0", s => Math.Round(s.SnrDb - BitsDb(s), 9), AtEbN0, Live,
            "Eb/N0 in dB, in place of --snr; with --mcs, of the block's bits", nameof(LinkSettings.SnrDb)) with
        {
            Notation = Notation.Decibels,
            InPlaceOf = "snr",
            IsStored = _ => false,
            Column = new(17, "ebn0_db", "G9", s =>
                s.FixedQam is null || s.Layers == LinkSettings.AutoLayers ? null : Math.Round(s.SnrDb - BitsDb(s), 9)
            ),
        },
        Run("frames", r => r.Frames, (r, v) => r with { Frames = v }, "Frames to run [until stopped]") with
        {
            Hint = SettingHints.Frames,
            Rule = Between<long?>(1, MaxStartFrame),
        },
        Run("duration", r => r.Duration?.TotalSeconds, (r, v) => r with { Duration = TimeSpan.FromSeconds(v!.Value) },
            "Time to run, such as 10s or 5min [until stopped]", nameof(RunOptions.Duration)) with
        {
            Notation = Notation.Seconds,
            Rule = v => v <= 0 ? "must be more than zero" : null,
        },
        Run("start-frame", r => r.StartFrame, (r, v) => r with { StartFrame = v },
            "The first frame; frames match a run from 0 [0]") with
        {
            Rule = Between<long>(0, MaxStartFrame),
        },
        Run("queue-depth", r => r.QueueDepth, (r, v) => r with { QueueDepth = v },
            "Frames that each channel between stages holds [16]") with
        {
            Rule = Between<int>(1, 4096),
        },
        Run("threads", r => r.Threads, (r, v) => r with { Threads = v },
            "The most threads that carry frames [as many as help]") with
        {
            Rule = Between<int?>(1, 64),
        },
        Run("name", r => r.Name, (r, v) => r with { Name = v }, "A label for this link's telemetry [none]") with
        {
            Rule = v => v is null || (v.Trim().Length > 0 && v.Length <= 200) ? null : "use 1 to 200 characters",
        },
    ];

    public static readonly Setting[] All =
    [
        .. Own.Concat([
                .. ChannelSettings.All,
                .. GeometrySettings.All,
                .. ImpairmentSettings.All,
                .. WaveformSettings.Framing,
                .. WaveformSettings.Numerology,
                CodingSettings.Modulation,
                .. CodingSettings.All,
                .. FeedbackSettings.All,
                .. SpatialSettings.All,
            ])
            .OrderBy(setting => (uint)Array.IndexOf(Order, setting.Name)),
    ];

    public static IEnumerable<Setting> For(SettingUse use) => All.Where(setting => (setting.Use & use) != 0);

    /// <summary>The first setting of a property, by its name in the library.</summary>
    public static Setting Of(string member) => All.First(setting => setting.Member == member);

    /// <summary>A single carrier's link time follows the rate. OFDM has its own, so the rate only paces it.</summary>
    private static Setup AtRate(Setup setup, double? rate) =>
        setup with
        {
            Run = setup.Link.IsOfdm
                ? setup.Run with { Paced = rate is not null, Pace = rate == setup.Run.SampleRate ? null : rate }
                : setup.Run with { Paced = rate is not null, SampleRate = rate ?? setup.Run.SampleRate },
        };

    private static LinkSettings AtEbN0(LinkSettings settings, double ebN0Db)
    {
        CodingSettings.CheckMcs(settings);
        SettingRules.CheckEach(SpatialSettings.All, settings);
        return settings is { Mcs: LinkSettings.AutoMcs } or { Layers: LinkSettings.AutoLayers }
            ? throw new InvalidInputException(
                "--ebn0",
                $"has no meaning while the {(settings.Mcs == LinkSettings.AutoMcs ? "MCS" : "rank")} adapts; use --snr"
            )
            : settings with { SnrDb = ebN0Db + BitsDb(settings) };
    }

    /// <summary>The stated SNR over Eb/N0, which is the same in any bandwidth.</summary>
    private static double BitsDb(LinkSettings settings) =>
        Decibels.FromPower(
            settings.FixedMcs is Mcs mcs
                ? (double)
                    TransportFormat.StandardBlockBits(
                        Math.Clamp(settings.MostQamSymbols, 1, 1 << 21),
                        mcs.CodeRate,
                        mcs.BitsPerSymbol
                    ) / settings.FrameSymbols
                : Constellation.Qam(settings.Qam).BitsPerSymbol * settings.SymbolsPerElement
        ) + settings.Impairments.WholeBandDb();
}
