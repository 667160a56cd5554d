namespace GhcLink.Pipeline;

/// <summary>Running totals. The link's last stage adds to them, and any thread may take a snapshot.</summary>
/// <param name="watchesFading">Whether to measure how fast the channel fades, and not rely on the settings.</param>
/// <param name="sampleRate">Samples per second of link time.</param>
internal sealed class Scoreboard(bool watchesFading = false, double sampleRate = 1e6)
{
    private readonly Lock gate = new();
    private SegmentLog finished = SegmentLog.Empty;
    private Stretch? current;
    private FrameMetrics last;
    private long frames;
    private long damagedFrames;
    private long payloadBytes;
    private double txPowerSum;

    public void Add(in FrameMetrics metrics, LinkFrame frame)
    {
        lock (gate)
        {
            if (current?.Segment != frame.Segment)
            {
                StartStretch(frame);
            }

            current!.Frames++;
            if (watchesFading)
            {
                current.Errors.Add(frame.Frame);
            }
            else
            {
                current.Errors.AddFrames(1, metrics.Bits, metrics.BitErrors);
            }

            if (metrics.Block is BlockMetrics block)
            {
                (current.Blocks ??= new(frame.Segment.Settings)).Add(BlockCounts.Of(block));
            }

            foreach (int index in frame.Frame.SubbandIndices)
            {
                current.PrecoderUse[index]++;
            }

            frames++;
            damagedFrames += metrics.CrcOk == false ? 1 : 0;
            payloadBytes += frame.Frame.PayloadLength;
            txPowerSum += metrics.TxPower;
            last = metrics;
        }
    }

    public LinkStatus Snapshot()
    {
        LinkStatus status;
        (SegmentLog Earlier, long First, long Frames, LinkSettings Settings, ErrorTally Errors, BlockTally Blocks) open;
        lock (gate)
        {
            if (current is null)
            {
                return new LinkStatus { Ber = default(ErrorTally).Estimate() };
            }

            LinkSettings settings = current.Segment.Settings;
            double power = txPowerSum / frames;
            open = (
                finished,
                current.FirstFrame,
                current.Frames,
                settings,
                current.Errors.Tally(),
                current.Blocks?.Tally ?? default
            );
            status = new LinkStatus
            {
                Frames = frames,
                Samples = frames * settings.FrameSamples,
                TxPowerDb = Decibels.FromPower(power),
                PilotOverheadDb = settings.WaveformRecipe.PilotOverheadDb(settings, power),
                DamagedFrames = damagedFrames,
                PayloadBytes = payloadBytes,
                LastFrame = last,
                PrecoderUse = [.. current.PrecoderUse],
            };
        }

        // The intervals take a while, so they are worked out where they cannot hold up the link.
        SegmentLog all = open.Earlier.With(
            open.First,
            open.Frames,
            open.Settings,
            open.Errors,
            open.Blocks,
            sampleRate
        );
        return status with
        {
            Ber = all.Total.Estimate(),
            Blocks = all.Blocks.Summary(open.Settings, sampleRate),
            Segments = all.Latest,
        };
    }

    private void StartStretch(LinkFrame frame)
    {
        finished = current is null
            ? finished
            : finished.With(
                current.FirstFrame,
                current.Frames,
                current.Segment.Settings,
                current.Errors.Tally(),
                current.Blocks?.Tally ?? default,
                sampleRate
            );
        current = new Stretch(frame.Segment, frame.Frame.Index);
    }

    private sealed class Stretch(Segment segment, long firstFrame)
    {
        public Segment Segment => segment;

        public long FirstFrame => firstFrame;

        public long Frames { get; set; }

        public BerEstimator Errors { get; } = new(segment.Settings);

        public BlockCounter? Blocks { get; set; }

        public long[] PrecoderUse { get; } = new long[segment.Codebook.Count];
    }
}
