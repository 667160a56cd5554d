using System.Collections.Immutable;

namespace GhcLink.Pipeline;

/// <summary>Running totals. The link's last stage adds to them, and any thread may take a snapshot.</summary>
internal sealed class Scoreboard
{
    private const int KeptSegments = 1000;

    private readonly Lock gate = new();
    private ImmutableList<SegmentSummary> finished = [];
    private ErrorTally finishedTally;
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
            current.Errors.Add(1, metrics.Bits, metrics.BitErrors);
            current.PrecoderUse[metrics.Precoder]++;
            frames++;
            damagedFrames += metrics.CrcOk == false ? 1 : 0;
            payloadBytes += frame.PayloadLength;
            txPowerSum += metrics.TxPower;
            if (frame.EndsBatch || frames == 1)
            {
                last = metrics;
            }
        }
    }

    public LinkStatus Snapshot()
    {
        LinkStatus status;
        ErrorTally tally, whole;
        ImmutableList<SegmentSummary> earlier;
        SegmentSummary newest;
        lock (gate)
        {
            if (current is null)
            {
                return new LinkStatus { Ber = default(ErrorTally).Estimate() };
            }

            LinkSettings settings = current.Segment.Settings;
            double power = txPowerSum / frames;
            tally = current.Errors.Tally();
            (whole, earlier, newest) = (finishedTally + tally, finished, current.Summary(default));
            status = new LinkStatus
            {
                Frames = frames,
                Samples = frames * settings.FrameSamples,
                TxPowerDb = Decibels.FromPower(power),
                PilotOverheadDb = PilotOverheadDb(settings, power),
                DamagedFrames = damagedFrames,
                PayloadBytes = payloadBytes,
                LastFrame = last,
                PrecoderUse = [.. current.PrecoderUse],
            };
        }

        // The intervals take a while, so they are worked out where they cannot hold up the link.
        return status with { Ber = whole.Estimate(), Segments = earlier.Add(newest with { Ber = tally.Estimate() }) };
    }

    /// <summary>Pilots radiate unit power, and data <paramref name="dataPower"/>.</summary>
    public static double PilotOverheadDb(LinkSettings settings, double dataPower) => settings.PilotsPerAntenna == 0
        ? 0
        : Decibels.FromPower(1 + settings.PilotsPerAntenna * settings.Antennas / (settings.FrameSymbols * dataPower));

    private void StartStretch(LinkFrame frame)
    {
        if (current is not null)
        {
            ErrorTally tally = current.Errors.Tally();
            finishedTally += tally;
            finished = (finished.Count < KeptSegments - 1 ? finished : finished.RemoveAt(0)).Add(current.Summary(tally.Estimate()));
        }

        current = new Stretch(frame.Segment, frame.Index);
    }

    private sealed class Stretch(Segment segment, long firstFrame)
    {
        public Segment Segment => segment;

        public long Frames { get; set; }

        public BerEstimator Errors { get; } = new(segment.Settings);

        public long[] PrecoderUse { get; } = new long[segment.Codebook.Count];

        public SegmentSummary Summary(BerEstimate ber) => new(firstFrame, Frames, segment.Settings, ber);
    }
}
