using System.Runtime.CompilerServices;
using GhcLink.IO;
using GhcLink.Pipeline;

namespace GhcLink.Cli;

/// <summary>One frame on the dashboard's charts.</summary>
internal struct TracePoint
{
    public long Frame;
    public double Snr;
    public double BestSnr;
    public int Precoder;
    public int BestPrecoder;
    public BlockMetrics? Block;
    public AntennaPowers Powers;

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
internal sealed class LinkProbe(bool busy)
{
    public const int TraceLength = 300,
        WorstCount = 8;

    /// <summary>The worst frames are those of this period and the one before it.</summary>
    private const long PeriodMilliseconds = 5000;

    private readonly Lock gate = new();
    private readonly TracePoint[] ring = new TracePoint[TraceLength];
    private TracePoint[] lastTrace = [];
    private FrameSnapshot? newest;
    private FrameSnapshot[] worst = [];
    private FrameSnapshot[] worstBefore = [];
    private long recorded;
    private long periodEnd;
    private double severityToBeat;
    private volatile bool recording = true;
    private volatile bool wantsFrame = true;

    public void Observe(in FrameMetrics metrics, LinkFrame linkFrame)
    {
        if (linkFrame.Timed && Environment.TickCount64 > periodEnd)
        {
            lock (gate)
            {
                (worstBefore, worst, severityToBeat, periodEnd) = (
                    worst,
                    [],
                    0,
                    Environment.TickCount64 + PeriodMilliseconds
                );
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
    public (TracePoint[] Trace, FrameSnapshot? Newest, FrameSnapshot[] Worst) Take()
    {
        lock (gate)
        {
            if (!busy || !recording || lastTrace.Length == 0)
            {
                int oldest = (int)(recorded % TraceLength);
                lastTrace =
                    recorded < TraceLength ? ring[..oldest] : [.. ring.AsSpan(oldest), .. ring.AsSpan(0, oldest)];
            }

            (recorded, recording, wantsFrame) = (recording ? recorded : 0, true, true);
            return (lastTrace, newest, Worst([.. worst, .. worstBefore]));
        }
    }

    private static double SeverityOf(in FrameMetrics frame) => Severity.Of(frame.Bits, frame.BitErrors, frame.Block);

    private static FrameSnapshot[] Worst(FrameSnapshot[] frames) =>
        [.. frames.OrderByDescending(frame => SeverityOf(frame.Metrics)).Take(WorstCount)];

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
            ref TracePoint point = ref ring[recorded++ % TraceLength];
            (point.Frame, point.Snr, point.BestSnr) = (metrics.Frame, metrics.Snr, metrics.BestSnr);
            (point.Precoder, point.BestPrecoder, point.Block) = (metrics.Precoder, metrics.BestPrecoder, metrics.Block);
            for (int antenna = 0; antenna < frame.Channel.Length; antenna++)
            {
                point.Powers[antenna] = (float)frame.Channel[antenna].Power();
            }

            recording = !busy || recorded < TraceLength;
            if (wantsFrame)
            {
                (newest, wantsFrame) = (new FrameSnapshot(metrics, item), false);
            }
        }
    }
}
