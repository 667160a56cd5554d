using System.Collections.Concurrent;
using GhcLink.Rx;
using GhcLink.Tx;

namespace GhcLink.Hosting;

/// <summary>A paced link that takes its packets from a ledger, and settles them there.</summary>
internal sealed class NetDirection
{
    /// <summary>
    /// A link that has fallen further behind than this takes newer packets, or their delay would grow without end.
    /// </summary>
    private const double LongestLagSeconds = 0.1;

    private readonly PacketLedger ledger;
    private readonly PacketSource source;
    private readonly PacketSink sink;
    private readonly double frameSeconds;

    /// <summary>For each block that the sink has yet to settle, how many packets had ended with it.</summary>
    private readonly ConcurrentQueue<long> endedByBlock = [];
    private long settledBlocks;
    private volatile Mark lastChange;

    public NetDirection(string name, RunConfig config, PacketLedger ledger, PacketWriter write)
    {
        Name = name;
        this.ledger = ledger;
        frameSeconds = config.FrameSeconds;
        source = new PacketSource(frame => ledger.Take(SinceStartOf(frame), frameSeconds), config.Link.Seed);
        sink = new PacketSink((packet, number) => ledger.Deliver(packet, number, write));
        string label = config.Run.Name is null ? name : $"{config.Run.Name}-{name}";
        Link = (config with { Run = config.Run with { Name = label } })
            .CreateLink()
            .Replace(LinkStage.Source, Stage.From<Frame>(Send))
            .InsertAfter(LinkStage.Counter, Stage.From<Frame>(Receive), "packets");
        lastChange = new Mark(Link.Settings, 0, 0);
    }

    /// <summary>forward or reverse.</summary>
    public string Name { get; }

    public Link Link { get; }

    public Traffic Traffic => ledger.Snapshot();

    /// <summary>How far the link is behind real time, in seconds.</summary>
    public double Lag => Link.Status is var status ? status.Seconds - (status.Frames + 1) * frameSeconds : 0;

    public double GoodputMbps => GoodputSince(0, 0);

    public double GoodputMbpsSinceChange =>
        lastChange is var mark && ReferenceEquals(mark.Settings, Link.Settings)
            ? GoodputSince(mark.Bytes, mark.Seconds)
            : 0;

    /// <summary>Has the link write a row for each frame. The caller closes the writer.</summary>
    public MetricsWriter WriteRows(Stream stream, string path, bool mayChange)
    {
        var rows = new MetricsWriter(stream, MetricsWriter.FormatOf(path))
        {
            WithSegment = mayChange,
            WithDopplerEstimate = mayChange || Link.Settings.Predictor == PredictorKind.Wiener,
            WithBeamShare = mayChange || Link.Settings.Tracks,
        };
        Link.Observe(rows.Write);
        return rows;
    }

    private double GoodputSince(long bytes, double seconds) =>
        Link.Seconds - seconds is > 0 and double span ? Math.Max(0, ledger.DeliveredBytes - bytes) * 8e-6 / span : 0;

    /// <summary>
    /// A paced frame is made when its air time ends, so it may carry only packets that came before that time began.
    /// On time that is one frame ago. A late link waits no longer than that if its queue is crowded.
    /// </summary>
    private double SinceStartOf(Frame frame) =>
        Math.Clamp(
            Link.Seconds - (frame.Index - Link.Options.StartFrame) * frameSeconds,
            frameSeconds,
            frameSeconds + LongestLagSeconds
        );

    private void Send(Frame frame)
    {
        source.Process(frame);
        if (frame is { PayloadLength: > 0, Block: null or { Plan.Transmission: 1 } })
        {
            endedByBlock.Enqueue(source.Packets);
        }
    }

    /// <summary>The sink sees a loss only when a later packet arrives, which on a dead link none does.</summary>
    private void Receive(Frame frame)
    {
        sink.Process(frame);
        for (; settledBlocks < sink.Blocks && endedByBlock.TryDequeue(out long ended); settledBlocks++)
        {
            ledger.LoseBefore(ended);
        }

        if (!ReferenceEquals(lastChange.Settings, Link.Settings))
        {
            lastChange = new Mark(Link.Settings, ledger.DeliveredBytes, Link.Seconds);
        }
    }

    private sealed record Mark(LinkSettings Settings, long Bytes, double Seconds);
}
