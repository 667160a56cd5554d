using System.Runtime.CompilerServices;

namespace GhcLink.Hosting;

/// <summary>One frame on the dashboard's charts.</summary>
internal struct TracePoint
{
    public long Frame;
    public double Snr;
    public double BestSnr;
    public int Precoder;
    public int BestPrecoder;
    public int? Layers;
    public BlockMetrics? Block;
    public AntennaPowers Powers;
    public Segment Segment;

    [InlineArray(Require.MaxAntennas)]
    internal struct AntennaPowers
    {
        private float first;
    }
}

/// <summary>
/// Collects what the dashboard shows, on the link's thread. It keeps a fixed amount and never waits for a reader. In a
/// busy link it records a stretch of frames only after each request, and otherwise only looks for bad frames.
/// </summary>
internal sealed class LinkProbe(bool busy, FrameShape shape)
{
    public const int TraceLength = 300,
        WorstCount = 8;

    /// <summary>The worst frames are those of this period and the one before it.</summary>
    private const long PeriodMilliseconds = 5000;

    private readonly Lock gate = new();
    private readonly TracePoint[] ring = new TracePoint[TraceLength];
    private readonly BandProbe? band = shape.Ofdm is null ? null : new(shape);
    private TracePoint[] lastTrace = [];
    private BandMaps? lastMaps;
    private FrameSnapshot? newest;
    private FrameSnapshot[] worst = [];
    private FrameSnapshot[] worstBefore = [];
    private long recorded;
    private long periodEnd;
    private double severityToBeat;
    private volatile bool recording = true;
    private volatile bool wantsFrame = true;

    /// <summary>
    /// With OFDM, some of a recent slot's received samples, which hold until the next <see cref="Take"/>.
    /// </summary>
    public ReadOnlyIqSpan Received => band is null ? default : band.Samples;

    /// <summary>The rows of a ring of <see cref="TraceLength"/> that has taken so many, oldest first.</summary>
    public static T[] InOrder<T>(T[] ring, long recorded)
    {
        int oldest = (int)(recorded % TraceLength) * (ring.Length / TraceLength);
        return recorded < TraceLength ? ring[..oldest] : [.. ring.AsSpan(oldest), .. ring.AsSpan(0, oldest)];
    }

    public void Observe(in FrameMetrics metrics, LinkFrame linkFrame)
    {
        if (linkFrame.Timed && Environment.TickCount64 > periodEnd)
        {
            lock (gate)
            {
                worstBefore = worst;
                worst = [];
                severityToBeat = 0;
                periodEnd = Environment.TickCount64 + PeriodMilliseconds;
            }
        }

        if (!(metrics.Block?.Ok ?? metrics.BitErrors == 0) && SeverityOf(metrics) > severityToBeat)
        {
            KeepAmongWorst(new FrameSnapshot(metrics, linkFrame));
        }

        if (recording)
        {
            Record(metrics, linkFrame);
        }
    }

    /// <summary>Gives the latest of everything, and asks for more.</summary>
    public (TracePoint[] Trace, BandMaps? Maps, FrameSnapshot? Newest, FrameSnapshot[] Worst) Take()
    {
        lock (gate)
        {
            if (!busy || !recording || lastTrace.Length == 0)
            {
                lastTrace = InOrder(ring, recorded);
                lastMaps = band?.Maps(recorded);
            }

            if (!wantsFrame)
            {
                band?.HandOverSamples();
            }

            recorded = recording ? recorded : 0;
            recording = wantsFrame = true;
            return (lastTrace, lastMaps, newest, Worst([.. worst, .. worstBefore]));
        }
    }

    private static double SeverityOf(in FrameMetrics frame) => Severity.Of(frame.Bits, frame.BitErrors, frame.Block);

    private static FrameSnapshot[] Worst(FrameSnapshot[] frames) =>
        [.. frames.OrderByDescending(frame => SeverityOf(frame.Metrics)).Take(WorstCount)];

    /// <summary>The first transmit antennas' means over the receive antennas and the band.</summary>
    private static void MeasurePowers(ReadOnlySpan<Complex> channel, int antennas, Span<float> powers)
    {
        for (int antenna = 0; antenna < Math.Min(antennas, powers.Length); antenna++)
        {
            double sum = 0;
            for (int i = antenna; i < channel.Length; i += antennas)
            {
                sum += channel[i].Power();
            }

            powers[antenna] = (float)(sum * antennas / channel.Length);
        }
    }

    private void KeepAmongWorst(FrameSnapshot frame)
    {
        lock (gate)
        {
            worst = Worst([.. worst, frame]);
            severityToBeat = worst.Length == WorstCount ? SeverityOf(worst[^1].Metrics) : 0;
        }
    }

    private void Record(in FrameMetrics metrics, LinkFrame item)
    {
        Frame frame = item.Frame;
        lock (gate)
        {
            int row = (int)(recorded++ % TraceLength);
            ref TracePoint point = ref ring[row];
            point.Frame = metrics.Frame;
            point.Snr = metrics.Snr;
            point.BestSnr = metrics.BestSnr;
            point.Precoder = metrics.Precoder;
            point.BestPrecoder = metrics.BestPrecoder;
            point.Layers = metrics.Layers;
            point.Block = metrics.Block;
            point.Segment = item.Segment;
            MeasurePowers(frame.Buffers.Channel, frame.NamedCodebook.Antennas, point.Powers);
            band?.Record(row, frame);
            recording = !busy || recorded < TraceLength;
            if (wantsFrame)
            {
                newest = new FrameSnapshot(metrics, item);
                wantsFrame = false;
                band?.RecordSamples(frame);
            }
        }
    }
}
