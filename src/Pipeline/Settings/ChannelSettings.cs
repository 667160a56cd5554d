using GhcLink.Channel;
using static GhcLink.Pipeline.Declare;
using static GhcLink.Pipeline.SettingRules;
using static GhcLink.Pipeline.SettingUse;
using static GhcLink.Pipeline.SweepColumn;

namespace GhcLink.Pipeline;

/// <summary>The antennas, fading, noise and impairments: of a link, or of a channel on someone else's signal.</summary>
internal sealed record ChannelSettings(
    int Antennas = 4,
    int ReceiveAntennas = 1,
    double SnrDb = 20,
    FadingKind Fading = FadingKind.Jakes,
    double Doppler = 0.01,
    double KFactor = 0,
    double Correlation = 0,
    ulong Seed = 1,
    ChannelModel? Model = null,
    ProfileChoice ProfileChoice = default,
    Func<IFadingModel>? CustomFading = null
)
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
        Link(
            "antennas",
            s => s.Antennas,
            (s, v) => s with { Antennas = v },
            Fixed,
            "Transmit antennas: 1, 2, 4, 8, 16 or 32 [4]"
        ) with
        {
            Rule = OneOf(1, 2, 4, 8, 16, 32),
            Column = new(2, "antennas", Whole),
        },
        Link("tx-array", s => s.TransmitArray, (s, v) => s with { TransmitArray = v }, SettingUse.Channel,
            "The transmit antennas as rows, columns and polarisations, such as 2x4x2 [one row, two polarisations]") with
        {
            IsStored = c => c.Link.TransmitArray is not null,
            Column = SpatialSettings.Column(1, "tx_array", null, null),
        },
        Link("rx-array", s => s.ReceiveArray, (s, v) => s with { ReceiveArray = v }, SettingUse.Channel,
            "The same for the receive antennas [one row, two polarisations]") with
        {
            IsStored = c => c.Link.ReceiveArray is not null,
            Column = SpatialSettings.Column(2, "rx_array", null, null),
        },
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
            IsStored = c => c.Link.ChannelTrace is null && c.Link.ChannelModel == c.Link.Profile,
            Column = new(4, "fading", null, s =>
                s.ChannelModel != s.Profile
                    ? null
                    : s.BuiltInFading ?? (object)$"trace {Path.GetFileName(s.ChannelTrace)}"
            ),
        },
        Link("channel-trace", s => s.ChannelTrace,
            (s, v) => s with { ChannelGroup = s.ChannelGroup with { ChannelTrace = v } }, SettingUse.Channel,
            "A .cf32, SigMF, .npy or CSV file of one complex gain per antenna and frame, in place of --fading") with
        {
            Notation = Notation.TraceFile,
            InPlaceOf = "fading",
        },
        Link("doppler", s => s.Doppler, (s, v) => s with { Doppler = v }, Live | SettingUse.Channel,
            "Maximum Doppler shift times the frame length [0.01]") with
        {
            Hint = SettingHints.Doppler,
            IsStored = c => c.Link.ChannelGroup.Typed?.Speed is null && c.Link.ChannelModel?.OwnDopplerHz is null,
            Column = new(5, "doppler", Real, s => s.ChannelModel?.OwnDopplerHz is null ? s.Doppler : null),
        },
        new Setting<double>("doppler-hz", nameof(LinkSettings.Doppler), SettingUse.Link | Live | SettingUse.Channel,
            "Maximum Doppler shift in Hz at the sample rate, in place of --doppler", HertzOf, (c, v) => AtHertz(c, v))
        {
            Notation = Notation.Hertz,
            InPlaceOf = "doppler",
            IsStored = _ => false,
        },
        Link("seed", s => s.Seed, (s, v) => s with { Seed = v }, SettingUse.Channel,
            "The seed of every random draw [1]") with
        {
            Column = new(15, "seed", Whole),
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
        Link("profile", s => s.ProfileChoice.Source, (s, v) => (s.ProfileChoice with { Source = v }).ApplyTo(s),
            SettingUse.Channel, $"Multipath: {string.Join(", ", DelayProfile.StandardNames)}, CDL-A to CDL-E, "
                + $"{string.Join(", ", WattersonChannel.Standard.Select(model => model.Name))}, or a CSV file [flat]",
            nameof(LinkSettings.Profile)) with
        {
            Notation = Notation.ProfileNameOrFile,
            Column = WaveformSettings.Column(5, "profile", null,
                s => Path.GetFileName((s.ChannelModel ?? DelayProfile.Flat).Name)),
        },
        Link("delay-spread", s => s.ProfileChoice.DelaySpread,
            (s, v) => (s.ProfileChoice with { DelaySpread = v }).ApplyTo(s),
            SettingUse.Channel, "The RMS delay of TDL-A to TDL-E and of CDL, such as 300ns") with
        {
            Notation = Notation.Seconds,
            Column = WaveformSettings.Column(6, "delay_spread_ns", Real, s => s.ProfileChoice.DelaySpread * 1e9),
        },
        Link("rx-antennas", s => s.ReceiveAntennas, (s, v) => s with { ReceiveAntennas = v }, SettingUse.Channel,
            "Receive antennas: 1, 2 or 4 [1; in channel, 1 to 4, and one for each output]") with
        {
            IsStored = c => c.Link.ReceiveAntennas > 1,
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
        Link("hold", s => s.ChannelGroup.Hold, (s, v) => s with { ChannelGroup = s.ChannelGroup with { Hold = v } }, 0,
            "Hold each gain for --frame-symbols samples, as the link does") with
        {
            Use = SettingUse.Channel,
            IsStored = c => c.Link.ChannelGroup.Hold,
        },
    ];

    public AntennaCorrelation MimoCorrelation { get; init; } = AntennaCorrelation.Low;

    public Impairments Impairments { get; init; } = Impairments.None;

    public AntennaArray? TransmitArray { get; init; }

    public AntennaArray? ReceiveArray { get; init; }

    /// <summary>The file behind <see cref="CustomFading"/>, so that a stored run can name it.</summary>
    public string? ChannelTrace { get; init; }

    public ulong ChannelTraceHash { get; init; }

    /// <summary>Whether a channel on someone else's signal holds each gain for a frame, as a link does.</summary>
    public bool Hold { get; init; }

    public double? CarrierHz { get; init; }

    /// <summary>Null if the Doppler in force was given in cycles per frame.</summary>
    public TypedDoppler? Typed { get; init; }

    public AntennaArray TransmitPanel => TransmitArray ?? AntennaArray.Row(Antennas);

    public AntennaArray ReceivePanel => ReceiveArray ?? AntennaArray.Row(ReceiveAntennas);

    /// <summary>The setting to name for a fault of the model.</summary>
    public string ModelMember =>
        ProfileChoice.Rays is not null ? GeometrySettings.RaysMember
        : ProfileChoice.Source is null && Model is not (null or DelayProfile) ? nameof(LinkSettings.ChannelModel)
        : nameof(LinkSettings.Profile);

    /// <summary>The built-in model in use; null with a custom one.</summary>
    public FadingKind? BuiltInFading => CustomFading is null ? Fading : null;

    public static double HertzOf(Setup setup) => setup.Link.Doppler * setup.Run.SampleRate / setup.Link.FrameSamples;

    public static Setup AtHertz(Setup setup, double hertz, Speed? speed = null)
    {
        double doppler = hertz * setup.Link.FrameSamples / setup.Run.SampleRate;
        ChannelSettings channel = setup.Link.ChannelGroup with { Doppler = doppler, Typed = new(hertz, speed) };
        return setup with { Link = setup.Link with { ChannelGroup = channel } };
    }

    /// <summary>The rules that hold wherever the channel is used.</summary>
    public void Check()
    {
        Refuse(nameof(ProfileChoice.DelaySpread), ProfileChoice.SpreadProblem);
        Refuse(nameof(TransmitArray), PortsProblem(TransmitArray, Antennas));
        Refuse(nameof(ReceiveArray), PortsProblem(ReceiveArray, ReceiveAntennas));
        GeometrySettings.Check(this);
        Refuse(
            BuiltInFading is null or FadingKind.None && (KFactor > 0 || Correlation > 0),
            KFactor > 0 ? nameof(KFactor) : nameof(Correlation),
            "applies only to jakes or block fading"
        );
    }

    /// <summary>An array sets the number of antennas, so it is the one to name if a link cannot have so many.</summary>
    public void CheckArraysForLink()
    {
        Refuse(
            TransmitArray is not null && !int.IsPow2(TransmitArray.Ports),
            nameof(TransmitArray),
            $"{TransmitArray} has {TransmitArray?.Ports} ports; use 1, 2, 4, 8, 16 or 32"
        );
        Refuse(
            ReceiveArray is { Ports: not (1 or 2 or 4) },
            nameof(ReceiveArray),
            $"{ReceiveArray} has {ReceiveArray?.Ports} ports; use 1, 2 or 4"
        );
    }

    public void CheckForLink()
    {
        const string Unit = " cycles per frame, which is the shift in hertz times a frame's seconds";
        Refuse(nameof(Doppler), BadInput.RangeProblem(Doppler, 0, 1, Unit));
        Refuse(nameof(ReceiveAntennas), OneOf(1, 2, 4)(ReceiveAntennas));
        Refuse(
            ReceiveAntennas > 1 && ChannelTrace is not null,
            nameof(ReceiveAntennas),
            "a channel trace has one receive antenna"
        );
        Refuse(Antennas == 1 && Correlation > 0, nameof(Correlation), "needs several transmit antennas");
    }

    private static string? PortsProblem(AntennaArray? array, int antennas) =>
        array is null || array.Ports == antennas
            ? null
            : $"{array} has {array.Ports} ports, and there are {antennas} antennas; make them agree, or give only one";

    /// <summary>-1 for a correlation of the user's own.</summary>
    private static int LevelOf(LinkSettings link) =>
        Array.FindIndex(Levels, level => level.Matrices == link.MimoCorrelation);
}

public sealed partial record LinkSettings
{
    /// <summary>
    /// Transmit antennas: 1, 2, 4, 8, 16 or 32. With 1 there is no Alamouti code, and no built-in codebook applies.
    /// </summary>
    public int Antennas { get => channel.Antennas; init => channel = channel with { Antennas = value }; }

    /// <summary>
    /// How the transmit antennas lie, for the <c>nr</c> codebook and a channel with angles; null for one row with
    /// two polarisations. Setting it sets <see cref="Antennas"/>.
    /// </summary>
    public AntennaArray? TransmitArray
    {
        get => channel.TransmitArray;
        init => channel = channel with { TransmitArray = value, Antennas = value?.Ports ?? Antennas };
    }

    /// <summary>The same for the receive antennas. Setting it sets <see cref="ReceiveAntennas"/>.</summary>
    public AntennaArray? ReceiveArray
    {
        get => channel.ReceiveArray;
        init => channel = channel with { ReceiveArray = value, ReceiveAntennas = value?.Ports ?? ReceiveAntennas };
    }

    /// <summary>Receive antennas: 1, 2 or 4. Each has the stated SNR, and the receiver combines them.</summary>
    public int ReceiveAntennas
    {
        get => channel.ReceiveAntennas;
        init => channel = channel with { ReceiveAntennas = value };
    }

    /// <summary>
    /// Es/N0 per received sample at unit transmit power, from -100 to 300 dB. A gain or a noise bandwidth in
    /// <see cref="Impairments"/> acts on top of it.
    /// </summary>
    public double SnrDb { get => channel.SnrDb; init => channel = channel with { SnrDb = value }; }

    /// <summary>The fading model, unless <see cref="CustomFading"/> is set.</summary>
    public FadingKind Fading { get => channel.Fading; init => channel = channel with { Fading = value }; }

    /// <summary>
    /// The maximum Doppler shift times the length of a frame, from 0 to 1. It does not change fading of your own, and
    /// should describe it, since the BER's interval and <c>ghc-weighted</c> go by it.
    /// </summary>
    public double Doppler { get => channel.Doppler; init => channel = channel with { Doppler = value, Typed = null }; }

    /// <summary>The Rician K-factor as a ratio of powers; 0 is Rayleigh.</summary>
    public double KFactor { get => channel.KFactor; init => channel = channel with { KFactor = value }; }

    /// <summary>The correlation, 0 to 1, between neighbouring transmit antennas.</summary>
    public double Correlation { get => channel.Correlation; init => channel = channel with { Correlation = value }; }

    /// <summary>The seed of every random draw.</summary>
    public ulong Seed { get => channel.Seed; init => channel = channel with { Seed = value }; }

    /// <summary>With OFDM and Jakes fading, the channel's paths; null for one.</summary>
    public ChannelModel? ChannelModel { get => channel.Model; init => channel = channel with { Model = value }; }

    /// <summary>The <see cref="ChannelModel"/>, if that is a delay profile.</summary>
    public DelayProfile? Profile { get => channel.Model as DelayProfile; init => ChannelModel = value; }

    /// <summary>
    /// Makes a fading model to use in place of <see cref="Fading"/>. It is called several times, and all its models
    /// must give the same gains.
    /// </summary>
    public Func<IFadingModel>? CustomFading
    {
        get => channel.CustomFading;
        init => channel = channel with { CustomFading = value };
    }

    /// <summary>With OFDM and Jakes fading, how alike the antennas fade.</summary>
    public AntennaCorrelation MimoCorrelation
    {
        get => channel.MimoCorrelation;
        init => channel = channel with { MimoCorrelation = NotNull(value) };
    }

    /// <summary>
    /// Path gain, the noise's bandwidth and the RF impairments. Their hertz refer to their own sample rate, not to
    /// that of <see cref="RunOptions"/>, which never changes what frames hold. With OFDM they take the waveform's.
    /// </summary>
    public Impairments Impairments
    {
        get =>
            channel.Impairments is var own && own.UsesRate() && Ofdm is OfdmFormat format
                ? own with { SampleRate = format.SampleRate }
                : own;
        init => channel = channel with { Impairments = NotNull(value) };
    }
}
