using System.Runtime.CompilerServices;
using GhcLink.Channel;
using static GhcLink.Pipeline.SettingRules;
using static System.FormattableString;

namespace GhcLink.Pipeline;

/// <summary>The settings of <see cref="LinkSettings.Impairments"/>. Each is stored only when it is on.</summary>
internal static class ImpairmentSettings
{
    /// <summary>They follow the rates in <see cref="SettingTable.All"/>, since their hertz depend on those.</summary>
    public static readonly Setting[] All =
    [
        Of("gain", i => i.GainDb, (i, v) => i with { GainDb = v },
            "Path gain in dB; the noise stays, so the SNR moves with it [0]") with
        {
            Notation = Notation.Decibels,
            Rule = v => Around(v, PathGain.MaxDb, " dB"),
            Column = Column(18, "gain_db", SweepColumn.Real),
        },
        Of("noise-bandwidth", i => i.NoiseBandwidthHz, (i, v) => i with { NoiseBandwidthHz = v },
            "The bandwidth in Hz that --snr is stated in, or full [full]") with
        {
            Notation = Notation.Hertz,
            NullWord = "full",
            Column = Column(19, "noise_bandwidth_hz", SweepColumn.Real),
        },
        Of("carrier-offset", i => i.CarrierOffsetHz, (i, v) => i with { CarrierOffsetHz = v },
            "Moves the spectrum up by this many Hz [0]") with
        {
            Notation = Notation.Hertz,
            Column = Column(20, "carrier_offset_hz", SweepColumn.Real),
        },
        Of("clock-offset", i => i.ClockOffsetPpm, (i, v) => i with { ClockOffsetPpm = v },
            "The receiver samples faster by this many ppm [0]") with
        {
            Notation = Notation.PartsPerMillion,
            Rule = v => Around(v, ClockOffset.MaxPpm, " ppm"),
            Column = Column(21, "clock_offset_ppm", SweepColumn.Real),
        },
        Of("phase-noise", i => i.PhaseNoise, (i, v) => i with { PhaseNoise = v },
            "dBc/Hz at offsets in Hz, such as \"-80@1k -100@100k\", or off [off]") with
        {
            NullWord = "off",
            Column = Column(22, "phase_noise", null),
        },
        Of("iq-imbalance", i => i.IqImbalance, (i, v) => i with { IqImbalance = v },
            "The receiver's gain and phase error, such as \"0.5dB 2deg\", or off [off]") with
        {
            NullWord = "off",
            Column = Column(23, "iq_imbalance", null),
            Rule = v =>
                v is IqMismatch mismatch
                    ? Around(mismatch.GainDb, IqMismatch.MaxGainDb, " dB")
                        ?? Around(mismatch.PhaseDegrees, IqMismatch.MaxPhaseDegrees, " degrees")
                    : null,
        },
        Of("dc-offset", i => i.DcOffset, (i, v) => i with { DcOffset = v },
            "The receiver's DC, such as -40dBc or \"-40dBc 45deg\", or off [off]") with
        {
            NullWord = "off",
            Column = Column(24, "dc_offset", null),
            Rule = v =>
                v is DcLevel level
                    ? BadInput.RangeProblem(level.Dbc, DcLevel.MinDbc, DcLevel.MaxDbc, " dBc")
                        ?? Around(level.AngleDegrees, 360, " degrees")
                    : null,
        },
    ];

    /// <summary>Empty for a point that does not depend on the rate.</summary>
    public static SweepColumn SampleRateColumn =>
        Column(25, "sample_rate_hz", SweepColumn.Real) with
        {
            Value = link =>
                link.IsCoded || link.IsOfdm ? link.OwnSampleRate
                : link.Impairments.UsesRate() ? link.Impairments.SampleRate
                : null,
        };

    /// <summary>Whether any of them grows through a frame, so that the BER depends on the frame's length.</summary>
    public static bool GrowsWithTime(this Impairments impairments) =>
        impairments is not { CarrierOffsetHz: 0, ClockOffsetPpm: 0, PhaseNoise: null };

    /// <summary>Whether they do more than change the SNR.</summary>
    public static bool Distorts(this Impairments impairments) =>
        impairments.GrowsWithTime() || impairments is not { IqImbalance: null, DcOffset: null };

    /// <summary>The noise in the whole sampled band, over that in the stated bandwidth.</summary>
    public static double WholeBandDb(this Impairments impairments) =>
        impairments.NoiseBandwidthHz is double hertz ? Decibels.FromPower(impairments.SampleRate / hertz) : 0;

    /// <summary>Whether any of them is in hertz, and so depends on the sample rate.</summary>
    public static bool UsesRate(this Impairments impairments) =>
        impairments is not { NoiseBandwidthHz: null, CarrierOffsetHz: 0, PhaseNoise: null };

    /// <summary>Refuses what does not fit the sample rate.</summary>
    public static void CheckAgainstRate(Impairments impairments)
    {
        double rate = impairments.SampleRate;
        BadInput.ThrowIfOutside($"{nameof(Impairments)}.{nameof(Impairments.SampleRate)}", rate, 1, 1e12);
        string unit = Invariant($" Hz at {rate} samples/s");
        Refuse(nameof(Impairments.CarrierOffsetHz), Around(impairments.CarrierOffsetHz, rate / 2, unit));
        Refuse(
            nameof(Impairments.NoiseBandwidthHz),
            BadInput.RangeProblem(impairments.NoiseBandwidthHz ?? rate, rate * NoiseBandwidth.MinShare, rate, unit)
        );
    }

    private static SweepColumn Column(int position, string name, string? format) =>
        new(position, name, format) { SinceVersion = 2 };

    private static string? Around(double value, double limit, string unit) =>
        BadInput.RangeProblem(value, -limit, limit, unit);

    private static Setting<T> Of<T>(
        string name,
        Func<Impairments, T> get,
        Func<Impairments, T, Impairments> set,
        string help,
        [CallerArgumentExpression(nameof(get))] string member = ""
    ) =>
        new(
            name,
            Declare.LastName(member),
            SettingUse.Link | SettingUse.Live | SettingUse.Channel,
            help,
            c => get(c.Link.Impairments),
            (c, v) => c with { Link = c.Link with { Impairments = AtRate(set(c.Link.Impairments, v), c.Run) } }
        )
        {
            IsStored = c => !Equals(get(c.Link.Impairments), get(Impairments.None)),
        };

    /// <summary>A rate that nothing refers to is left at its default, so that it makes no two links differ.</summary>
    private static Impairments AtRate(Impairments impairments, RunOptions run) =>
        impairments with
        {
            SampleRate = impairments.UsesRate() ? run.SampleRate : Impairments.None.SampleRate,
        };
}
