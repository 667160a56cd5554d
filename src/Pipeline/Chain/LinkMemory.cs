using GhcLink.Coding;
using GhcLink.Vectors;
using static System.FormattableString;

namespace GhcLink.Pipeline;

/// <summary>
/// The bytes that a link cannot run without. Only what it is sure to allocate counts, so no link that fits is refused.
/// The stages' sizes are their own, and a test holds these sums to what they really allocate.
/// </summary>
/// <param name="Loop">The predictors and the back channel.</param>
/// <param name="Harq">The soft buffers, and the blocks kept for sending again.</param>
/// <param name="Signal">One frame, and the working memory of the stages that it passes through.</param>
internal readonly record struct LinkMemory(long Loop, long Harq, long Signal)
{
    private const int SampleBytes = 2 * sizeof(float),
        GainBytes = 2 * sizeof(double),
        BackChannelFrames = 16_384;

    /// <summary>The frames that a predictor's history holds besides those of the delay.</summary>
    private const int WienerRows = 512,
        AdaptiveRows = 572;

    /// <summary>The settings that memory grows with, each at its least. The easiest to give up comes first.</summary>
    private static readonly (string Member, Func<LinkSettings, LinkSettings> Least)[] Sizes =
    [
        (nameof(LinkSettings.Delay), link => link with { Delay = Math.Min(link.Delay, 1) }),
        (nameof(LinkSettings.AckDelay), link => link with { AckDelay = link.AckDelay is null ? null : 1 }),
        (nameof(LinkSettings.Harq), link => link with { Harq = 1 }),
        (nameof(LinkSettings.FrameSymbols), link => link.IsOfdm ? link : link with { FrameSymbols = 64 }),
        (nameof(LinkSettings.ResourceBlocks), link => link with { ResourceBlocks = 1, SubbandBlocks = null }),
        (nameof(LinkSettings.ReceiveAntennas), link => link with { ReceiveAntennas = 1 }),
        (nameof(LinkSettings.Antennas), link => link with { Antennas = 1 }),
    ];

    public long Total => Loop + Harq + Signal;

    /// <param name="link">Valid settings.</param>
    /// <param name="frames">The most frames that will be made, since each can take only one more soft buffer.</param>
    /// <param name="onHeap">False leaves out the parts of histories and soft buffers that may never be written.</param>
    public static LinkMemory Of(LinkSettings link, long frames = long.MaxValue, bool onHeap = true)
    {
        FrameShape shape = link.Shape;
        long reports = (sizeof(int) + (link.Tracks ? 1L : 0)) * BackChannelFrames * shape.Subbands,
            processes = link.Harq > 1 ? Math.Min(link.RoundTrip, frames) : 1;
        double filled = onHeap ? 1 : Math.Min(1, (double)frames / (AdaptiveRows + link.Delay));
        return new(
            reports + (long)(filled * PredictorBytes(link)) * shape.ReceiveAntennas * shape.Points,
            link.IsCoded ? processes * ProcessBytes(link, onHeap) : 0,
            FrameBytes(link, shape) + WorkspaceBytes(link)
        );
    }

    /// <summary>What a backlog of frames may take. It leaves room for a second link, and for changes.</summary>
    public static long ForBacklog(LinkSettings link) => (MemoryLimit.OfProcess.Bytes - Of(link).Total) / 4;

    /// <summary>Refuses a link that cannot fit, and names the settings that would make it smaller.</summary>
    /// <param name="link">Valid settings.</param>
    /// <param name="limit">What it may use.</param>
    /// <param name="frames">The most frames that will be made.</param>
    /// <param name="from">The frame of the planned change that brings these settings, if one does.</param>
    public static void Check(LinkSettings link, MemoryLimit limit, long frames = long.MaxValue, long from = 0)
    {
        long needed = Of(link, frames, limit.IsOnHeap).Total;
        if (needed <= limit.Bytes)
        {
            return;
        }

        Setting[] helpful =
        [
            .. Sizes
                .Select(size => (size.Member, Bytes: Of(size.Least(link), frames, limit.IsOnHeap).Total))
                .Where(size => size.Bytes < 0.9 * needed)
                .OrderBy(size => Math.Max(size.Bytes, limit.Bytes))
                .Select(size => SettingTable.Of(size.Member))
                .DefaultIfEmpty(SettingTable.Of(nameof(link.Antennas))),
        ];
        throw helpful[0].Error(
            (from > 0 ? Invariant($"from frame {from} ") : "")
                + $"the link needs at least {Megabytes(needed)} of memory, and may use {limit}; lower "
                + string.Join(" or ", helpful.Select(setting => setting.Flag))
        );
    }

    public static string Megabytes(long bytes) => Invariant($"{bytes / 1e6:N0} MB");

    /// <summary>That of one channel. A history holds each row twice, and a row is padded to whole vectors.</summary>
    private static long PredictorBytes(LinkSettings link)
    {
        static long Row(int values) => 2L * sizeof(float) * ((values + Simd.Row - 1) / Simd.Row * Simd.Row);
        int antennas = link.Antennas,
            horizon = link.FeedbackGroup.Horizon;
        if (!link.Predicts || link.Predictor == PredictorKind.Wiener)
        {
            return link.Predicts ? (WienerRows + horizon) * (Row(2 * antennas) + 2 * sizeof(float)) : 0;
        }

        long products = antennas <= Require.MaxAntennas ? Row(antennas * antennas) : 0,
            histories = (AdaptiveRows + horizon) * (Row(2 * antennas) + products + 2 * sizeof(int)),
            trials = 3L * GainBytes * antennas * (horizon / 4 + 1),
            fits = 10_000;
        return histories + trials + fits;
    }

    /// <summary>That of one HARQ process. A link that adapts is sure to use only its lowest MCS.</summary>
    private static long ProcessBytes(LinkSettings link, bool onHeap)
    {
        Mcs mcs = link.FixedMcs ?? Mcs.Table(link.McsTable)[0];
        TransportFormat format = BlockFit.Format(mcs, link.Layers > 1 ? link.MostQamSymbols : link.FrameSymbols);
        long codewords = (long)format.CodeBlocks * (format.BaseGraph == 1 ? 68 : 52) * format.LiftingSize;
        codewords = onHeap ? codewords : Math.Min(codewords, format.CodedBits);
        return sizeof(float) * (codewords + format.CodedBits / format.CodeBlocks)
            + (link.Harq > 1 ? link.FrameSymbols : 0);
    }

    private static long FrameBytes(LinkSettings link, FrameShape shape)
    {
        long links = link.Antennas * link.ReceiveAntennas,
            perSymbol =
                2 * (SampleBytes + 1)
                + (link.IsOfdm ? sizeof(float) : 0)
                + (link.IsCoded ? 2 : 0)
                + (link.IsCoded || link.SoftOutput ? 8 * sizeof(float) : 0);
        return perSymbol * shape.MostSymbols
            + (long)SampleBytes * link.FrameSamples * (link.Antennas + link.ReceiveAntennas)
            + 2 * GainBytes * links * shape.Points;
    }

    /// <summary>The decoder's descrambled LLRs, and each scattered path's cache of fading.</summary>
    private static long WorkspaceBytes(LinkSettings link)
    {
        const long FadingCache = 20_000;
        int paths = link.Profile?.Paths.Count(path => path.RayDoppler is null) ?? link.ChannelModel?.PathCount ?? 1;
        return (link.IsCoded ? 8L * sizeof(float) * link.FrameSymbols : 0)
            + (link.BuiltInFading == FadingKind.Jakes ? FadingCache * paths * link.ReceiveAntennas : 0);
    }
}
