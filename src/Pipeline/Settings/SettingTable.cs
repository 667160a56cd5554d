using GhcLink.Coding;
using GhcLink.Feedback;
using GhcLink.Tx;
using static GhcLink.Pipeline.Declare;
using static GhcLink.Pipeline.SettingUse;
using static GhcLink.Pipeline.SweepColumn;

namespace GhcLink.Pipeline;

/// <summary>
/// Every setting, declared once. Checks, flags, help, configs, scenarios and sweep columns all come from here.
/// </summary>
internal static class SettingTable
{
    public const long MaxStartFrame = 1_000_000_000_000_000;

    /// <summary>A run goes on past its start frame. Up to here a stored frame number is exact as a double.</summary>
    public const long MaxFrame = 9_000_000_000_000_000;

    private const SettingUse Fixed = 0;

    /// <summary>
    /// In the order that they are applied, so one may depend on those above it. Stored sweeps fix this order too.
    /// </summary>
    public static readonly Setting[] All =
    [
        Link("codebook", s => s.Codebook, (s, v) => s with { Codebook = v }, Live,
            $"{string.Join(", ", Codebooks.Names)}, or a JSON file [ghc-real]") with
        {
            Notation = Notation.CodebookNameOrFile,
            Column = new(0, "codebook", null, s => s.CustomCodebook?.Name ?? (s.Antennas == 1 ? "none" : s.Codebook)),
        },
        Choice("power", s => s.Power, (s, v) => s with { Power = v }, Live,
            "equal, or paper to leave precoders as printed [equal]") with
        {
            Column = new(1, "power", null),
        },
        Link("antennas", s => s.Antennas, (s, v) => s with { Antennas = v }, Fixed, "Transmit antennas: 1, 2, 4 or 8 [4]") with
        {
            Rule = OneOf(1, 2, 4, 8),
            Column = new(2, "antennas", Whole),
        },
        Link("qam", s => s.Qam, (s, v) => s with { Qam = v }, Live, "4 (qpsk), 16, 64 or 256 [16]") with
        {
            Notation = Notation.QamOrder,
            Rule = OneOf(4, 16, 64, 256),
            IsStored = c => !c.Link.IsCoded,
            Column = new(3, "qam", Whole, s => s.FixedQam),
        },
        .. CodingSettings.All,
        .. WaveformSettings.All,
        Link("snr", s => s.SnrDb, (s, v) => s with { SnrDb = v }, Live | SettingUse.Channel,
            "Es/N0 in dB, per received sample or with ofdm per subcarrier [20]") with
        {
            Notation = Notation.Decibels,
            Rule = Between<double>(-100, 300),
            Column = new(16, "snr_db", "G9"),
        },
        Choice("fading", s => s.Fading, (s, v) => s with { Fading = v }, SettingUse.Channel,
            "jakes, block or none [jakes]") with
        {
            Hint = SettingHints.Fading,
            IsStored = c => c.Link.ChannelTrace is null,
            Column = new(4, "fading", null, s => s.BuiltInFading ?? (object)$"trace {Path.GetFileName(s.ChannelTrace)}"),
        },
        Link("channel-trace", s => s.ChannelTrace, (s, v) => s with { ChannelTrace = v }, SettingUse.Channel,
            "A .cf32, SigMF, .npy or CSV file of one complex gain per antenna and frame, in place of --fading") with
        {
            Notation = Notation.TraceFile,
            InPlaceOf = "fading",
        },
        Link("doppler", s => s.Doppler, (s, v) => s with { Doppler = v }, Live | SettingUse.Channel,
            "Maximum Doppler shift times the frame length [0.01]") with
        {
            Hint = SettingHints.Doppler,
            Rule = Between<double>(0, 1, " cycles per frame, which is the shift in hertz times a frame's seconds"),
            RuleHolds = c => c.Link.Signal is null,
            Column = new(5, "doppler", Real),
        },
        Link("delay", s => s.Delay, (s, v) => s with { Delay = v }, Live, "Feedback delay in frames [12]") with
        {
            Hint = SettingHints.Delay,
            Rule = Between<int>(0, DelayLine.MaxDelay, " frames"),
            Column = new(6, "delay", Whole),
        },
        Link("frame-symbols", s => s.FrameSymbols, (s, v) => s with { FrameSymbols = v }, SettingUse.Channel,
            "Data symbols per frame, even [1024]") with
        {
            Rule = v =>
                BadInput.RangeProblem(v, 2, 1 << 20)
                ?? (v % 2 == 0 ? null : $"{v} is odd, and an Alamouti codeword takes two symbols; use an even number"),
            IsStored = c => !c.Link.IsOfdm,
            Column = new(14, "frame_symbols", Whole),
        },
        Link("seed", s => s.Seed, (s, v) => s with { Seed = v }, SettingUse.Channel,
            "The seed of every random draw [1]") with
        {
            Column = new(15, "seed", Whole),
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
        Choice("predictor", s => s.Predictor, (s, v) => s with { Predictor = v }, Live,
            "none, adaptive, or wiener for ideal Clarke fading [none]") with
        {
            Column = new(9, "predictor", null),
        },
        Link("feedback-ber", s => s.FeedbackBer, (s, v) => s with { FeedbackBer = v }, Live,
            "Flip probability of each feedback bit [0]") with
        {
            Rule = Between<double>(0, 1),
            Column = new(10, "feedback_ber", Real),
        },
        Link("feedback-trust", s => s.FeedbackTrust, (s, v) => s with { FeedbackTrust = v }, Live,
            "0 to 1, or auto: sets the power split of ghc-weighted [auto]") with
        {
            NullWord = "auto",
            Rule = Between<double?>(0, 1),
            IsStored = c => c.Link.FeedbackTrust is not null,
            Column = new(11, "feedback_trust", Real),
        },
        Link("k-factor", s => s.KFactor, (s, v) => s with { KFactor = v }, SettingUse.Channel,
            "Rician K as a ratio, or with dB after it [0]") with
        {
            Notation = Notation.PowerRatio,
            Rule = Between<double>(0, 1e9),
            Column = new(12, "k_factor", Real),
        },
        Link("correlation", s => s.Correlation, (s, v) => s with { Correlation = v }, SettingUse.Channel,
            "Correlation of neighbouring antennas, 0 to 1 [0]") with
        {
            Rule = Between<double>(0, 1),
            Column = new(13, "correlation", Real),
        },
        .. MultipathSettings.All,
        .. SignalSettings.Table,
        Run("sample-rate", r => r.SampleRate, (r, v) => r with { SampleRate = v },
            "Samples per second of link time, when --rate does not say [1M; in channel, the input's]") with
        {
            Use = SettingUse.Link | SettingUse.Channel,
            Notation = Notation.Hertz,
            Rule = Between<double>(1, 1e12),
            IsStored = c => !c.Run.Paced,
            Column = ImpairmentSettings.SampleRateColumn,
        },
        Run<double?>("rate", r => r.Paced ? r.SampleRate : null,
            (r, v) => r with { Paced = v is not null, SampleRate = v ?? r.SampleRate },
            "Samples per second, or max [1M; with ofdm, the waveform's]", nameof(RunOptions.SampleRate)) with
        {
            Notation = Notation.Hertz,
            NullWord = "max",
        },
        new Setting<double>("doppler-hz", nameof(LinkSettings.Doppler), SettingUse.Link | Live | SettingUse.Channel,
            "Maximum Doppler shift in Hz at the sample rate, in place of --doppler",
            c => c.Link.Doppler * c.Run.SampleRate / c.Link.FrameSamples,
            (c, v) => c with { Link = c.Link with { Doppler = v * c.Link.FrameSamples / c.Run.SampleRate } })
        {
            Notation = Notation.Hertz,
            InPlaceOf = "doppler",
            IsStored = _ => false,
        },
        .. ImpairmentSettings.All,
        Link("ebn0", s => Math.Round(s.SnrDb - BitsDb(s), 9), AtEbN0, Live,
            "Eb/N0 in dB, in place of --snr; with --mcs, of the block's bits", nameof(LinkSettings.SnrDb)) with
        {
            Notation = Notation.Decibels,
            InPlaceOf = "snr",
            IsStored = _ => false,
            Column = new(17, "ebn0_db", "G9", s => s.FixedQam is null ? null : Math.Round(s.SnrDb - BitsDb(s), 9)),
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

    public static IEnumerable<Setting> For(SettingUse use) => All.Where(setting => (setting.Use & use) != 0);

    /// <summary>The first setting of a property, by its name in the library.</summary>
    public static Setting Of(string member) => All.First(setting => setting.Member == member);

    private static LinkSettings AtEbN0(LinkSettings settings, double ebN0Db)
    {
        CodingSettings.CheckMcs(settings);
        return settings.Mcs == LinkSettings.AutoMcs
            ? throw new InvalidInputException("--ebn0", "has no meaning while the MCS adapts; use --snr")
            : settings with { SnrDb = ebN0Db + BitsDb(settings) };
    }

    /// <summary>The stated SNR over Eb/N0, which is the same in any bandwidth.</summary>
    private static double BitsDb(LinkSettings settings) =>
        Decibels.FromPower(
            settings.FixedMcs is Mcs mcs
                ? (double)TransportFormat.StandardBlockBits(Math.Max(1, settings.FrameSymbols), mcs.CodeRate, mcs.BitsPerSymbol)
                    / settings.FrameSymbols
                : Constellation.Qam(settings.Qam).BitsPerSymbol
        ) + settings.Impairments.WholeBandDb();
}
