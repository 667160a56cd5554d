using System.Text.Json.Nodes;
using GhcLink.Pipeline;
using GhcLink.Tx;
using static GhcLink.IO.Quantity;

namespace GhcLink.IO;

/// <summary>Every setting, in the order that they are applied: one may depend on those above it.</summary>
internal static class SettingTable
{
    private const SettingUse Fixed = SettingUse.Link,
        Live = SettingUse.Link | SettingUse.Live;

    /// <summary>
    /// Pairs that say the same thing in two ways. A flag for one overrides a config's value for the other.
    /// </summary>
    public static readonly (string, string)[] Alternatives =
    [
        ("snr", "ebn0"),
        ("doppler", "doppler-hz"),
        ("fading", "channel-trace"),
        ("frames", "duration"),
    ];

    public static readonly Setting[] All =
    [
        new(
            "codebook",
            Live,
            $"{string.Join(", ", Codebooks.Names)}, or a JSON file [ghc-real]",
            FileSettings.ParseCodebook,
            c => c.Link.Codebook
        ),
        Choice<PowerMode>(
            "power",
            Live,
            "equal, or paper to leave precoders as printed [equal]",
            (s, v) => s with { Power = v },
            s => s.Power
        ),
        Link("antennas", Fixed, "2, 4 or 8 [4]", Int32, (s, v) => s with { Antennas = v }, s => s.Antennas),
        Link("qam", Live, "4 (qpsk), 16, 64 or 256 [16]", QamOrder, (s, v) => s with { Qam = v }, s => s.Qam),
        Link(
            "snr",
            Live,
            "Es/N0 per received sample, in dB [20]",
            Quantity.Decibels,
            (s, v) => s with { SnrDb = v },
            s => s.SnrDb
        ),
        Link(
            "ebn0",
            Live,
            "Eb/N0 in dB, in place of --snr",
            Quantity.Decibels,
            (s, v) => s with { SnrDb = v + GhcLink.Decibels.FromPower(Constellation.Qam(s.Qam).BitsPerSymbol) },
            null
        ),
        Link(
            "fading",
            Fixed,
            "jakes, block or none [jakes]",
            Name<FadingKind>,
            (s, v) => s with { Fading = v },
            s => s.ChannelTrace is null ? Spell(s.Fading) : null
        ),
        new(
            "channel-trace",
            Fixed,
            "A .cf32 file of one gain per antenna and frame, in place of --fading",
            FileSettings.ParseTrace,
            c => c.Link.ChannelTrace
        ),
        Link(
            "doppler",
            Live,
            "Maximum Doppler shift times the frame length [0.01]",
            Ratio,
            (s, v) => s with { Doppler = v },
            s => s.Doppler
        ),
        Link("delay", Live, "Feedback delay in frames [12]", Int32, (s, v) => s with { Delay = v }, s => s.Delay),
        Link(
            "frame-symbols",
            Fixed,
            "Data symbols per frame, even [1024]",
            Int32,
            (s, v) => s with { FrameSymbols = v },
            s => s.FrameSymbols
        ),
        Link(
            "seed",
            Fixed,
            "The seed of every random draw [1]",
            UInt64,
            (s, v) => s with { Seed = v },
            s => Seed(s.Seed)
        ),
        Choice<CsiMode>(
            "csi",
            Fixed,
            "perfect, or pilots to estimate the channel [perfect]",
            (s, v) => s with { Csi = v },
            s => s.Csi
        ),
        Link(
            "pilots",
            Fixed,
            "Pilot samples per antenna and frame, with --csi pilots [16]",
            Int32,
            (s, v) => s with { Pilots = v },
            s => s.Pilots
        ),
        Choice<PredictorKind>(
            "predictor",
            Live,
            "none or wiener [none]",
            (s, v) => s with { Predictor = v },
            s => s.Predictor
        ),
        Link(
            "feedback-ber",
            Live,
            "Flip probability of each feedback bit [0]",
            Ratio,
            (s, v) => s with { FeedbackBer = v },
            s => s.FeedbackBer
        ),
        Link(
            "feedback-trust",
            Live,
            "0 to 1, or auto: sets the power split of ghc-weighted [auto]",
            text => text.Trim().Equals("auto", StringComparison.OrdinalIgnoreCase) ? null : (double?)Ratio(text),
            (s, v) => s with { FeedbackTrust = v },
            s => s.FeedbackTrust
        ),
        Link(
            "k-factor",
            Fixed,
            "Rician K as a ratio, or with dB after it [0]",
            PowerRatio,
            (s, v) => s with { KFactor = v },
            s => s.KFactor
        ),
        Link(
            "correlation",
            Fixed,
            "Correlation of neighbouring antennas, 0 to 1 [0]",
            Ratio,
            (s, v) => s with { Correlation = v },
            s => s.Correlation
        ),
        Run(
            "sample-rate",
            Fixed,
            "Samples per second of link time, when --rate does not say [1M]",
            Hertz,
            (r, v) => r with { SampleRate = v },
            r => r.Paced ? null : r.SampleRate
        ),
        Run(
            "rate",
            SettingUse.Run,
            "Samples per second, or max [1M]",
            Rate,
            (r, v) => r with { Paced = v is not null, SampleRate = v ?? r.SampleRate },
            r => r.Paced ? r.SampleRate : "max"
        ),
        Of(
            "doppler-hz",
            Live,
            "Maximum Doppler shift in Hz at the sample rate, in place of --doppler",
            Hertz,
            (c, v) => c with { Link = c.Link with { Doppler = v * c.Link.FrameSamples / c.Run.SampleRate } },
            null
        ),
        Run(
            "frames",
            SettingUse.Run,
            "Frames to run [until stopped]",
            Int64,
            (r, v) => r with { Frames = v },
            r => r.Frames
        ),
        Run(
            "duration",
            SettingUse.Run,
            "Time to run, such as 10s or 5min [until stopped]",
            Seconds,
            (r, v) => r with { Duration = TimeSpan.FromSeconds(v) },
            r => r.Duration?.TotalSeconds
        ),
        Run(
            "start-frame",
            SettingUse.Run,
            "The first frame; frames match a run from 0 [0]",
            Int64,
            (r, v) => r with { StartFrame = v },
            r => r.StartFrame
        ),
        Run(
            "queue-depth",
            SettingUse.Run,
            "Frames that each channel between stages holds [16]",
            Int32,
            (r, v) => r with { QueueDepth = v },
            r => r.QueueDepth
        ),
        Run(
            "threads",
            SettingUse.Run,
            "Threads that carry frames [1 or 2, whichever is faster]",
            Int32,
            (r, v) => r with { Threads = v },
            r => r.Threads
        ),
    ];

    public static IEnumerable<Setting> For(SettingUse use) => All.Where(setting => (setting.Use & use) != 0);

    private static Setting Of<T>(
        string name,
        SettingUse use,
        string help,
        Func<string, T> parse,
        Func<RunConfig, T, RunConfig> apply,
        Func<RunConfig, JsonNode?>? format
    ) =>
        new(
            name,
            use,
            help,
            (value, _) =>
            {
                T parsed = At(value.Place, value.Text, parse);
                return config => apply(config, parsed);
            },
            format
        );

    private static Setting Link<T>(
        string name,
        SettingUse use,
        string help,
        Func<string, T> parse,
        Func<LinkSettings, T, LinkSettings> apply,
        Func<LinkSettings, JsonNode?>? format
    ) =>
        Of(
            name,
            use,
            help,
            parse,
            (c, v) => c with { Link = apply(c.Link, v) },
            format is null ? null : c => format(c.Link)
        );

    private static Setting Run<T>(
        string name,
        SettingUse use,
        string help,
        Func<string, T> parse,
        Func<RunOptions, T, RunOptions> apply,
        Func<RunOptions, JsonNode?> format
    ) => Of(name, use, help, parse, (c, v) => c with { Run = apply(c.Run, v) }, c => format(c.Run));

    private static Setting Choice<T>(
        string name,
        SettingUse use,
        string help,
        Func<LinkSettings, T, LinkSettings> apply,
        Func<LinkSettings, T> get
    )
        where T : struct, Enum => Link(name, use, help, Name<T>, apply, s => Spell(get(s)));

    private static double Ratio(string text) => Real(text);

    private static double? Rate(string text) =>
        text.Trim().Equals("max", StringComparison.OrdinalIgnoreCase) ? null : Hertz(text);

    /// <summary>Many JSON tools round numbers past 2^53, so such a seed is stored as a string.</summary>
    private static JsonNode Seed(ulong seed) => seed < 1UL << 53 ? seed : FormattableString.Invariant($"{seed}");
}
