using GhcLink.Feedback;
using GhcLink.Tx;

namespace GhcLink.Pipeline;

/// <summary>What a <see cref="ModemTransmitter"/> has sent so far.</summary>
public readonly record struct TransmitterStatus
{
    /// <summary>All frames, with or without data.</summary>
    public long Frames { get; internal init; }

    /// <summary>The payload's bytes, each counted once.</summary>
    public long Bytes { get; internal init; }

    /// <summary>The blocks that hold them.</summary>
    public long Blocks { get; internal init; }

    /// <summary>Frames that carried one of those blocks again.</summary>
    public long Retransmissions { get; internal init; }

    /// <summary>In a closed loop, blocks whose last transmission was not acknowledged.</summary>
    public long UnacknowledgedBlocks { get; internal init; }

    /// <summary>In a closed loop, frames whose report had not come when it was due, and counted as a failure.</summary>
    public long LateReports { get; internal init; }
}

/// <summary>
/// Turns bytes into frames for a <see cref="ModemReceiver"/>, with the link's own stages and a <see cref="Framer"/>.
/// It never waits, and is for one thread.
/// </summary>
public sealed class ModemTransmitter
{
    /// <summary>They tell the length of the whole, and push the last data through whatever filters follow.</summary>
    private const int EndFrames = 3;

    private readonly TransmitterSettings settings;
    private readonly FrameSource source;
    private readonly DelayLine delayLine;
    private readonly RemoteSelector reports;
    private readonly BlockScheduler scheduler;
    private readonly IStage<Frame>[] stages;
    private readonly Framer framer;
    private readonly Queue<FrameHeader> unanswered = [];
    private Frame? frame;
    private long endFrom = long.MaxValue;
    private long openBlocks;

    /// <summary>A transmitter whose first frame is number 0.</summary>
    /// <exception cref="InvalidInputException">A setting is not valid.</exception>
    public ModemTransmitter(ModemFormat format, TransmitterSettings settings)
    {
        LinkSettings link = settings.Check(format);
        var back = new BackChannel();
        this.settings = settings;
        framer = new Framer(format);
        source = new FrameSource(LinkParts.Codebook(link), Constellation.Qam(4), snrDb: 0, link.Shape);
        delayLine = new DelayLine(back, settings.Delay);
        reports = new RemoteSelector(back);
        scheduler = new BlockScheduler(back, mcs: 0)
        {
            McsTable = settings.McsTable,
            MaxTransmissions = settings.Harq,
            TargetBler = settings.TargetBler,
        };
        stages = [new BlockEncoder(ModemFormat.Seed), new QamMapper(), new OfdmTransmitter()];
        Samples = new IqBuffer(format.FrameSamples, settings.Antennas);
        MostBytes = format.Slot.DataSymbols;
    }

    /// <summary>The last frame, at unit power in all, with a stream for each antenna.</summary>
    public IqBuffer Samples { get; }

    /// <summary>No frame takes as many bytes as this.</summary>
    public int MostBytes { get; }

    /// <summary>The counts so far.</summary>
    public TransmitterStatus Status { get; private set; }

    /// <summary>Whether the next frame needs a report that has not come. Sent now, it goes on without.</summary>
    public bool AwaitsReport => unanswered.Count >= settings.Delay;

    /// <summary>Whether the end has been sent, and every block has been acknowledged or given up.</summary>
    public bool IsFinished => openBlocks == 0 && Status.Frames - EndFrames >= endFrom;

    /// <summary>
    /// Makes the next frame in <see cref="Samples"/>, and returns how many of the waiting bytes it took. That is none
    /// if it sends a block again. With nothing waiting the frame is idle.
    /// </summary>
    /// <param name="waiting">The bytes that have not been taken yet.</param>
    /// <param name="isAll">Whether no more will come after them.</param>
    /// <exception cref="InvalidOperationException">Bytes are offered after the end.</exception>
    public int Send(ReadOnlySpan<byte> waiting, bool isAll)
    {
        if (endFrom < Status.Frames && !waiting.IsEmpty)
        {
            throw new InvalidOperationException("The end has been sent. Another transmission needs a new transmitter.");
        }

        if (AwaitsReport)
        {
            Status = Status with { LateReports = Status.LateReports + 1 };
            Report(null);
        }

        frame = source.Next(frame);
        endFrom = waiting.IsEmpty && isAll ? Math.Min(endFrom, frame.Index) : endFrom;
        delayLine.TryProcess(frame);

        // A block without data only says how far the transmission has got, which should arrive whatever else does not.
        scheduler.Mcs =
            waiting.IsEmpty ? 0
            : settings.Mcs == LinkSettings.AutoMcs ? null
            : settings.Mcs;
        scheduler.Process(frame);
        bool isNew = frame.Block!.Plan.Transmission == 1;
        if (isNew)
        {
            framer.Load(frame, waiting);
        }

        foreach (IStage<Frame> stage in stages)
        {
            stage.Process(frame);
        }

        FrameHeader header = HeaderOf(frame);
        framer.Write(header, frame, Samples);
        Count(header);
        return isNew ? header.Length : 0;
    }

    /// <summary>
    /// Takes the receiver's next message: a frame's report, or null for a frame's time in which it heard nothing.
    /// Frames before a report that have none have failed. A report that comes too late is of no use, and is left.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">Its precoder or CQI is impossible.</exception>
    public void Report(FeedbackReport? report)
    {
        if (report is not FeedbackReport heard)
        {
            Answer(null);
        }
        else if (heard.Frame < Status.Frames)
        {
            while (reports.NextFrame <= heard.Frame)
            {
                Answer(reports.NextFrame == heard.Frame ? heard : null);
            }
        }
    }

    private void Answer(FeedbackReport? report)
    {
        if (!unanswered.TryPeek(out FrameHeader sent))
        {
            return;
        }

        if (report is FeedbackReport heard)
        {
            reports.Deliver(heard);
        }
        else
        {
            reports.Skip();
        }

        // Only now, since a report that is refused must leave its frame unanswered.
        unanswered.Dequeue();
        bool ack = report is { Ack: true };
        if (sent.Length > 0 && (ack || sent.Transmission == sent.MaxTransmissions))
        {
            openBlocks--;
            Status = Status with { UnacknowledgedBlocks = Status.UnacknowledgedBlocks + (ack ? 0 : 1) };
        }
    }

    private void Count(in FrameHeader header)
    {
        bool isFirst = header is { Length: > 0, Transmission: 1 };
        openBlocks += isFirst ? 1 : 0;
        Status = Status with
        {
            Frames = Status.Frames + 1,
            Bytes = Status.Bytes + (isFirst ? header.Length : 0),
            Blocks = Status.Blocks + (isFirst ? 1 : 0),
            Retransmissions = Status.Retransmissions + (header is { Length: > 0, Transmission: > 1 } ? 1 : 0),
        };
        unanswered.Enqueue(header);
        if (!settings.ClosedLoop)
        {
            Answer(new FeedbackReport(header.Frame, Precoder: 0, Ack: true, Cqi: 0));
        }
    }

    private FrameHeader HeaderOf(Frame slot)
    {
        BlockPlan plan = slot.Block!.Plan;
        return new FrameHeader
        {
            Frame = slot.Index,
            Antennas = settings.Antennas,
            Codebook = slot.NamedCodebook.Name,
            Precoder = slot.PrecoderIndex,
            McsTable = plan.McsTable,
            Mcs = plan.Mcs,
            Length = slot.PayloadLength,
            IsEnd = plan.FirstFrame >= endFrom,
            Transmission = plan.Transmission,
            MaxTransmissions = settings.Harq,
            Delay = settings.Delay,
        };
    }
}
