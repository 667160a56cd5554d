namespace GhcLink.Hosting;

/// <summary>What the rows of a metrics file add up to, in constant memory.</summary>
/// <param name="config">The run's settings, which say how long its fades are.</param>
/// <param name="worstCount">How many of the worst frames to keep.</param>
/// <param name="outageSnrDb">
/// The SNR below which a frame with given settings is in outage; null for the capacity limit of each block.
/// </param>
internal sealed class MetricsSummary(RunConfig config, int worstCount, Func<LinkSettings, double?> outageSnrDb)
{
    private readonly PriorityQueue<MetricsRow, (double Severity, double MinusSnr, long MinusFrame)> worst = new();
    private SegmentLog segments = SegmentLog.Empty;
    private LinkSettings settings = config.Link;
    private int changesApplied;
    private SegmentCounter? open;
    private double? outageDb;
    private long previous;
    private long burst;

    public long Frames { get; private set; }

    public long FirstFrame { get; private set; } = long.MaxValue;

    public long LastFrame { get; private set; }

    /// <summary>Rows whose frame does not follow the one before.</summary>
    public long Breaks { get; private set; }

    public long SymbolErrors { get; private set; }

    /// <summary>Frames with wrong bits, or in a coded run those whose block failed.</summary>
    public long FramesWithErrors { get; private set; }

    public long OutageFrames { get; private set; }

    /// <summary>In a coded run, blocks that were given up. Null unless the rows have <c>crc_ok</c>.</summary>
    public long? DamagedFrames { get; private set; }

    /// <summary>Runs of consecutive frames with errors.</summary>
    public long Bursts { get; private set; }

    public (long Frames, long From) LongestBurst { get; private set; }

    public long BestPrecoderFrames { get; private set; }

    public long[] PrecoderUse { get; } = new long[Codebook.MaxEntriesInAll];

    /// <summary>The first transmissions at each MCS.</summary>
    public long[] McsUse { get; } = new long[MetricsRow.McsRows];

    /// <summary>A frame's length in link time, going by the rows alone; NaN if they do not tell.</summary>
    public double FrameSeconds { get; private set; } = double.NaN;

    public Percentiles LatencyUs { get; } = new();

    /// <summary>The frames that had a tracked beam, and the sum of its shares of the power.</summary>
    public (long Frames, double ShareSum) Tracked { get; private set; }

    public CustomTotals Custom { get; } = new();

    public IEnumerable<MetricsRow> Worst =>
        worst.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element);

    /// <summary>With the open segment closed, so it is for the end.</summary>
    public SegmentLog Segments => open is null ? segments : segments.With(open.Tally, config.Run.SampleRate);

    public void Add(in MetricsRow row)
    {
        long frame = row.Frame;
        long bits = row.Count(FrameField.Bits);
        long errors = row.Count(FrameField.BitErrors);
        bool follows = Frames == 0 || frame == previous + 1;
        BlockMetrics? block = row.Block;
        SegmentCounter segment = SegmentOf(frame);
        segment.Add(block);
        segment.Errors.AddFrames(1, bits, errors);
        McsUse[block?.Mcs ?? 0] += block?.Transmission == 1 ? 1 : 0;
        FrameSeconds = frame > LastFrame && row[FrameField.Time] > 0 ? row[FrameField.Time] / frame : FrameSeconds;
        Frames++;
        Breaks += follows ? 0 : 1;
        previous = frame;
        (FirstFrame, LastFrame) = (Math.Min(FirstFrame, frame), Math.Max(LastFrame, frame));
        SymbolErrors += row.Count(FrameField.SymbolErrors);
        OutageFrames += row[FrameField.SnrDb] < (outageDb ?? CapacityLimitDb(block, LayersOf(row))) ? 1 : 0;
        BestPrecoderFrames += row[FrameField.BestPrecoder] == row[FrameField.Precoder] ? 1 : 0;
        DamagedFrames = double.IsNaN(row[FrameField.CrcOk])
            ? DamagedFrames
            : (DamagedFrames ?? 0) + (block?.GivenUp ?? row[FrameField.CrcOk] == 0 ? 1 : 0);
        PrecoderUse[row.Count(FrameField.Precoder)]++;
        LatencyUs.Add(row[FrameField.LatencyUs]);
        if (row[FrameField.BeamShare] is > 0 and double share)
        {
            Tracked = (Tracked.Frames + 1, Tracked.ShareSum + share);
        }

        Custom.Add(row.Custom);

        burst =
            block?.Ok ?? errors == 0 ? 0
            : follows ? burst + 1
            : 1;
        FramesWithErrors += burst > 0 ? 1 : 0;
        Bursts += burst == 1 ? 1 : 0;
        LongestBurst = burst > LongestBurst.Frames ? (burst, frame - burst + 1) : LongestBurst;

        var rank = (Severity.Of(bits, errors, block), -row[FrameField.SnrDb], -frame);
        if (worst.Count < worstCount)
        {
            worst.Enqueue(row, rank);
        }
        else
        {
            worst.EnqueueDequeue(row, rank);
        }
    }

    /// <summary>Below this SNR no code could carry the block in one frame: log2(1 + SNR) bits a symbol.</summary>
    private double? CapacityLimitDb(BlockMetrics? block, double layers) =>
        block is { Bits: int bits } ? Decibels.FromPower(Math.Pow(2, bits / layers / settings.FrameSymbols) - 1) : null;

    private double LayersOf(in MetricsRow row) =>
        settings.Layers is not null && row.Custom.TryGetValue(FrameField.Layers.Name, out double layers) ? layers : 1;

    private SegmentCounter SegmentOf(long frame)
    {
        bool IsChangeDue() => changesApplied < config.Changes.Count && config.Changes[changesApplied].Frame <= frame;
        if (open is null || IsChangeDue())
        {
            segments = Segments;
            while (IsChangeDue())
            {
                settings = config.Changes[changesApplied++].Apply(settings);
            }

            open = new SegmentCounter(frame, settings);
            outageDb = outageSnrDb(settings);
        }

        return open;
    }
}
