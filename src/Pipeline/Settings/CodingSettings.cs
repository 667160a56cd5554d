using GhcLink.Coding;
using GhcLink.Feedback;
using GhcLink.Rx;
using static GhcLink.Pipeline.Declare;
using static GhcLink.Pipeline.SettingUse;
using static GhcLink.Pipeline.SweepColumn;

namespace GhcLink.Pipeline;

/// <summary>The settings of a coded link. A config holds them only if its link is coded.</summary>
internal static class CodingSettings
{
    public const int SweepVersion = 3;

    private const int FirstPosition = 100;

    /// <summary>Each frame of the delay needs a soft buffer.</summary>
    private const int LongestHarqDelay = 1000,
        MostHarqSymbols = 1 << 24;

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

    /// <summary>Refuses an MCS that its table lacks, which other settings would otherwise look up.</summary>
    public static void CheckMcs(LinkSettings link)
    {
        Array.ForEach(All, setting => setting.Check(new Setup { Link = link }));
        int rows = Mcs.Table(link.McsTable).Count;
        SettingRules.Refuse(
            link.Mcs < LinkSettings.AutoMcs || link.Mcs >= rows,
            nameof(link.Mcs),
            $"{link.Mcs} is not in table {link.McsTable}; use 0 to {rows - 1}, or auto"
        );
    }

    public static void Check(LinkSettings link)
    {
        var (given, standard) = (new Setup { Link = link }, new Setup());
        if (!link.IsCoded && Array.Find(All, each => !Equals(each.ValueIn(given), each.ValueIn(standard))) is Setting unused)
        {
            throw unused.Error("applies only to a coded link; give an MCS too");
        }

        SettingRules.Refuse(
            link is { IsCoded: true, FrameSymbols: < BlockScheduler.FewestSymbols },
            nameof(link.FrameSymbols),
            $"{link.FrameSymbols} is too few for a transport block; use {BlockScheduler.FewestSymbols} or more"
        );
        int longest = Math.Min(LongestHarqDelay, MostHarqSymbols / link.FrameSymbols);
        SettingRules.Refuse(
            link.Harq > 1 && link.Delay > longest,
            nameof(link.Delay),
            $"{link.Delay} is too long for HARQ, which keeps a block for each frame of it; use at most {longest}"
        );
    }

    private static SweepColumn Column(int position, string name, string? format, Func<LinkSettings, object?> value) =>
        new(FirstPosition + position, name, format, link => link.IsCoded ? value(link) : null)
        {
            SinceVersion = SweepVersion,
        };
}
