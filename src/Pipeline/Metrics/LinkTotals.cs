namespace GhcLink.Pipeline;

/// <summary>Running totals. The link's last stage adds to them, and any thread may take a snapshot.</summary>
/// <param name="watchesFading">Whether to measure how fast the channel fades, and not rely on the settings.</param>
/// <param name="sampleRate">Samples per second of link time.</param>
internal sealed class LinkTotals(bool watchesFading = false, double sampleRate = 1e6)
{
    private readonly Lock gate = new();
    private SegmentLog finished = SegmentLog.Empty;
    private Segment? segment;
    private SegmentCounter? current;
    private long[] precoderUse = [];
    private FrameMetrics last;
    private FrameSums sums;
    private long damagedFrames;
    private long payloadBytes;

    public void Add(in FrameMetrics metrics, LinkFrame frame)
    {
        lock (gate)
        {
            if (segment != frame.Segment)
            {
                finished = current is null ? finished : finished.With(current.Tally, sampleRate);
                segment = frame.Segment;
                current = new SegmentCounter(metrics.Frame, segment.Settings);
                precoderUse = new long[segment.Codebook.Count];
            }

            current!.Add(metrics.Block);
            if (watchesFading)
            {
                current.Errors.Add(frame.Frame);
            }
            else
            {
                current.Errors.AddFrames(1, metrics.Bits, metrics.BitErrors);
            }

            foreach (int index in frame.Frame.SubbandIndices)
            {
                precoderUse[index]++;
            }

            sums += FrameSums.Of(frame.Frame, segment.Settings.CodingGroup);
            damagedFrames += metrics.CrcOk == false ? 1 : 0;
            payloadBytes += frame.Frame.PayloadLength;
            last = metrics;
        }
    }

    public LinkStatus Snapshot()
    {
        LinkStatus status;
        SegmentLog all;
        SegmentTally open;
        lock (gate)
        {
            if (current is null)
            {
                return new LinkStatus { Ber = default(ErrorTally).Estimate() };
            }

            double power = sums.MeanTxPower;
            all = finished;
            open = current.Tally;
            status = new LinkStatus
            {
                Frames = sums.Frames,
                Samples = sums.Frames * open.Settings.FrameSamples,
                TxPowerDb = Decibels.FromPower(power),
                PilotOverheadDb = open.Settings.WaveformRecipe.PilotOverheadDb(
                    open.Settings,
                    power,
                    sums.DataShare(open.Settings)
                ),
                MeanLayers = sums.MeanLayers(open.Settings),
                FeedbackBits = sums.MeanFeedbackBits,
                DamagedFrames = damagedFrames,
                PayloadBytes = payloadBytes,
                LastFrame = last,
                PrecoderUse = [.. precoderUse],
            };
        }

        // The intervals take a while, so they are worked out where they cannot hold up the link.
        all = all.With(open, sampleRate);
        return status with
        {
            Ber = all.Total.Estimate(),
            Blocks = all.Blocks.Summary(open.Settings, sampleRate),
            Segments = all.Latest,
        };
    }
}
