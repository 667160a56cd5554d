using GhcLink.Coding;
using GhcLink.Feedback;
using GhcLink.Rx;
using static GhcLink.Pipeline.Declare;
using static GhcLink.Pipeline.SettingUse;
using static GhcLink.Pipeline.SweepColumn;

namespace GhcLink.Pipeline;

/// <summary>The modulation and the code. A config holds those of the code only if its link is coded.</summary>
internal sealed record CodingSettings(
    int Qam = 16,
    int? Mcs = null,
    int McsTable = 1,
    int Harq = 1,
    int Iterations = TransportDecoder.DefaultIterations,
    double TargetBler = 0.1,
    bool SoftOutput = false,
    int? AckDelay = null
)
{
    public const int SweepVersion = 3;

    private const int FirstPosition = 100;

    public static readonly Setting Modulation =
        Link("qam", s => s.Qam, (s, v) => s with { Qam = v }, Live, "4 (qpsk), 16, 64 or 256 [16]") with
        {
            Notation = Notation.QamOrder,
            Rule = OneOf(4, 16, 64, 256),
            IsStored = c => !c.Link.IsCoded,
            Column = new(3, "qam", Whole, s => s.FixedQam),
        };

    public static readonly Setting[] All =
    [
        Link("mcs-table", s => s.McsTable, (s, v) => s with { McsTable = v }, Live,
            "1, up to 64-QAM, or 2, up to 256-QAM [1]") with
        {
            Rule = OneOf(1, 2),
            IsStored = c => c.Link.IsCoded,
            Column = Column(1, "mcs_table", Whole, s => s.McsTable),
        },
        Link("mcs", s => s.Mcs, (s, v) => s with { Mcs = v }, Live,
            "Code each frame with this NR MCS, from 0, or auto to follow the channel; sets the QAM order [off]") with
        {
            Notation = Notation.Mcs,
            NullWord = "off",
            InPlaceOf = "qam",
            IsStored = c => c.Link.IsCoded,
            Column = Column(0, "mcs", null, s => s.Mcs == LinkSettings.AutoMcs ? "auto" : s.Mcs),
        },
        Link("harq", s => s.Harq, (s, v) => s with { Harq = v }, Live,
            "The most transmissions of a block, with --mcs [1]") with
        {
            Rule = Between<int>(1, BlockScheduler.MostTransmissions),
            IsStored = c => c.Link.IsCoded,
            Column = Column(2, "harq", Whole, s => s.Harq),
        },
        Link("ack-delay", s => s.AckDelay, (s, v) => s with { AckDelay = v }, Live,
            "Frames that an acknowledgement takes, with --mcs, or same as --delay [same]") with
        {
            NullWord = "same",
            Rule = Between<int?>(1, DelayLine.MaxDelay, " frames"),
            IsStored = c => c.Link.AckDelay is not null,
            Column = SpatialSettings.Column(6, "ack_delay", Whole, null),
        },
        Link("iterations", s => s.Iterations, (s, v) => s with { Iterations = v }, Live,
            $"The decoder's limit, with --mcs [{TransportDecoder.DefaultIterations}]") with
        {
            Rule = Between<int>(1, BlockDecoder.MostIterations),
            IsStored = c => c.Link.IsCoded,
            Column = Column(3, "iterations", Whole, s => s.Iterations),
        },
        Link("target-bler", s => s.TargetBler, (s, v) => s with { TargetBler = v }, Live,
            "The BLER that --mcs auto aims for [0.1]") with
        {
            Rule = Between<double>(0.001, 0.9),
            IsStored = c => c.Link.IsCoded,

            // A fixed MCS has it too, since a sweep's point ends by it.
            Column = Column(4, "target_bler", Real, s => s.TargetBler),
        },
    ];

    /// <summary>Null if the link is uncoded, or adapts.</summary>
    public Mcs? FixedMcs => Mcs is int row and not LinkSettings.AutoMcs ? Coding.Mcs.Table(McsTable)[row] : null;

    /// <summary>An acknowledgement if HARQ or the outer loop reads it, and a CQI if the MCS follows it.</summary>
    public int FeedbackBits(bool withCqi) => Mcs == LinkSettings.AutoMcs ? (withCqi ? 5 : 1) : Harq > 1 ? 1 : 0;

    /// <summary>Refuses an MCS that its table lacks, which other settings would otherwise look up.</summary>
    public static void CheckMcs(LinkSettings link)
    {
        SettingRules.CheckEach(All, link);
        int rows = Coding.Mcs.Table(link.McsTable).Count;
        SettingRules.Refuse(
            link.Mcs < LinkSettings.AutoMcs || link.Mcs >= rows,
            nameof(link.Mcs),
            $"{link.Mcs} is not in table {link.McsTable}; use 0 to {rows - 1}, or auto"
        );
    }

    private static SweepColumn Column(int position, string name, string? format, Func<LinkSettings, object?> value) =>
        new(FirstPosition + position, name, format, link => link.IsCoded ? value(link) : null)
        {
            SinceVersion = SweepVersion,
        };
}

public sealed partial record LinkSettings
{
    /// <summary>The <see cref="Mcs"/> that follows the receiver's CQI.</summary>
    public const int AutoMcs = -1;

    /// <summary>Points in the constellation: 4, 16, 64 or 256. In a coded link the MCS decides.</summary>
    public int Qam { get => coding.Qam; init => coding = coding with { Qam = value }; }

    /// <summary>
    /// The row of <see cref="McsTable"/> for the NR transport block in each frame, or <see cref="AutoMcs"/>. Null
    /// leaves the link uncoded, and a run cannot change from one to the other.
    /// </summary>
    public int? Mcs { get => coding.Mcs; init => coding = coding with { Mcs = value }; }

    /// <summary>Table 1 of 38.214, up to 64-QAM, or table 2, up to 256-QAM.</summary>
    public int McsTable { get => coding.McsTable; init => coding = coding with { McsTable = value }; }

    /// <summary>The most transmissions of a block, from 1 to 32.</summary>
    public int Harq { get => coding.Harq; init => coding = coding with { Harq = value }; }

    /// <summary>Frames that an acknowledgement takes, from 1 to 10,000; null for <see cref="Delay"/>.</summary>
    public int? AckDelay { get => coding.AckDelay; init => coding = coding with { AckDelay = value }; }

    /// <summary>The decoder's limit, from 1 to 200.</summary>
    public int Iterations { get => coding.Iterations; init => coding = coding with { Iterations = value }; }

    /// <summary>The share of first transmissions that <see cref="AutoMcs"/> lets fail, from 0.001 to 0.9.</summary>
    public double TargetBler { get => coding.TargetBler; init => coding = coding with { TargetBler = value }; }

    /// <summary>
    /// Whether the receiver works out <see cref="Frame.Llrs"/>, and not the first stage to read them.
    /// </summary>
    public bool SoftOutput { get => coding.SoftOutput; init => coding = coding with { SoftOutput = value }; }
}
