using GhcLink.Pipeline;

namespace GhcLink.IO;

/// <summary>What the rows of a metrics file add up to, in constant memory.</summary>
/// <param name="config">The run's settings, which say how long its fades are.</param>
/// <param name="worstCount">How many of the worst frames to keep.</param>
/// <param name="outageSnrDb">The SNR below which a frame with given settings is in outage.</param>
internal sealed class MetricsSummary(RunConfig config, int worstCount, Func<LinkSettings, double> outageSnrDb)
{
    private readonly PriorityQueue<MetricsRow, (double Ber, double MinusSnr, long MinusFrame)> worst = new();
    private SegmentLog segments = SegmentLog.Empty;
    private LinkSettings settings = config.Link;
    private int changesApplied;
    private (long First, long Frames, BerEstimator Errors, double OutageDb)? open;
    private long burst;

    public long Frames { get; private set; }

    public long FirstFrame { get; private set; } = long.MaxValue;

    public long LastFrame { get; private set; }

    /// <summary>Rows whose frame does not follow the one before.</summary>
    public long Breaks { get; private set; }

    public long SymbolErrors { get; private set; }

    public long FramesWithErrors { get; private set; }

    public long OutageFrames { get; private set; }

    /// <summary>Null unless the rows have <c>crc_ok</c>.</summary>
    public long? DamagedFrames { get; private set; }

    /// <summary>Runs of consecutive frames with errors.</summary>
    public long Bursts { get; private set; }

    public (long Frames, long From) LongestBurst { get; private set; }

    public long BestPrecoderFrames { get; private set; }

    public long[] PrecoderUse { get; } = new long[Codebook.MaxEntries];

    public Percentiles LatencyUs { get; } = new();

    /// <summary>The frames that had a tracked beam, and the sum of its shares of the power.</summary>
    public (long Frames, double ShareSum) Tracked { get; private set; }

    public CustomTotals Custom { get; } = new();

    public IEnumerable<MetricsRow> Worst =>
        worst.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element);

    /// <summary>With the open stretch closed, so it is for the end.</summary>
    public SegmentLog Segments =>
        open is var (first, frames, errors, _) ? segments.With(first, frames, settings, errors.Tally()) : segments;

    private long Previous { get; set; }

    public void Add(in MetricsRow row)
    {
        (long frame, long bits, long errors) = (row.Frame, row.Count(FrameField.Bits), row.Count(FrameField.BitErrors));
        bool follows = Frames == 0 || frame == Previous + 1;
        CountErrors(frame, bits, errors);
        (Frames, Breaks, Previous) = (Frames + 1, Breaks + (follows ? 0 : 1), frame);
        (FirstFrame, LastFrame) = (Math.Min(FirstFrame, frame), Math.Max(LastFrame, frame));
        SymbolErrors += row.Count(FrameField.SymbolErrors);
        OutageFrames += row[FrameField.SnrDb] < open!.Value.OutageDb ? 1 : 0;
        BestPrecoderFrames += row[FrameField.BestPrecoder] == row[FrameField.Precoder] ? 1 : 0;
        DamagedFrames = double.IsNaN(row[FrameField.CrcOk])
            ? DamagedFrames
            : (DamagedFrames ?? 0) + (row[FrameField.CrcOk] == 0 ? 1 : 0);
        PrecoderUse[row.Count(FrameField.Precoder)]++;
        LatencyUs.Add(row[FrameField.LatencyUs]);
        if (row[FrameField.BeamShare] is > 0 and double share)
        {
            Tracked = (Tracked.Frames + 1, Tracked.ShareSum + share);
        }

        Custom.Add(row.Custom);

        burst =
            errors == 0 ? 0
            : follows ? burst + 1
            : 1;
        FramesWithErrors += burst > 0 ? 1 : 0;
        Bursts += burst == 1 ? 1 : 0;
        LongestBurst = burst > LongestBurst.Frames ? (burst, frame - burst + 1) : LongestBurst;

        var rank = ((double)errors / Math.Max(1, bits), -row[FrameField.SnrDb], -frame);
        if (worst.Count < worstCount)
        {
            worst.Enqueue(row, rank);
        }
        else
        {
            worst.EnqueueDequeue(row, rank);
        }
    }

    private void CountErrors(long frame, long bits, long errors)
    {
        if (open is null || (changesApplied < config.Changes.Count && config.Changes[changesApplied].Frame <= frame))
        {
            segments = Segments;
            while (changesApplied < config.Changes.Count && config.Changes[changesApplied].Frame <= frame)
            {
                settings = config.Changes[changesApplied++].Apply(settings);
            }

            open = (frame, 0, new BerEstimator(settings), outageSnrDb(settings));
        }

        open = open.Value with { Frames = open.Value.Frames + 1 };
        open.Value.Errors.AddFrames(1, bits, errors);
    }
}
