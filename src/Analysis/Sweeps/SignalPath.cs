using System.Diagnostics;
using GhcLink.Feedback;
using GhcLink.Rx;
using GhcLink.Tx;

namespace GhcLink.Analysis;

/// <summary>
/// A frame and the stages of a coded link outside its feedback loop, soft buffers included. These are large, so a
/// thread has one set, which serves each <see cref="Replication"/> that it takes.
/// </summary>
internal sealed class SignalPath(Segment segment, ChainEntry[] entries)
{
    private readonly SegmentFrames frames = new(segment);
    private Frame? frame;

    /// <summary>The frame that the stages are ready for. No two replications share a frame number.</summary>
    public long NextFrame { get; private set; } = -1;

    /// <summary>Its stages, with the feedback loop of another chain of the same settings.</summary>
    public ChainEntry[] WithLoopOf(ChainEntry[] other) =>
        [.. entries.Zip(other, (own, theirs) => IsInLoop(own) ? theirs : own)];

    /// <summary>Runs a frame through what <see cref="WithLoopOf"/> gave. It lasts until the next call.</summary>
    public Frame Run(long index, ChainEntry[] chain)
    {
        frame = frames.Next(index, segment, frame);
        foreach (ChainEntry entry in chain)
        {
            if (!entry.TryProcess(frame, segment))
            {
                throw new UnreachableException("On one thread a report is there before it is due.");
            }
        }

        NextFrame = index + 1;
        return frame;
    }

    /// <summary>Leaves the stages as if they had made every frame of a link before <paramref name="next"/>.</summary>
    public void CatchUp(SentLog log, long next, CancellationToken cancellationToken)
    {
        long from = log.First;
        foreach (long wanted in log.UnderWay().Append(next))
        {
            cancellationToken.ThrowIfCancellationRequested();
            for (long index = Math.Max(from, wanted - log.Memory); index < wanted; index++)
            {
                KeepData(log.PlanOf(index), log.ConstellationOf(index));
                SendAgain(log, index, decode: false);
            }

            if (wanted < next)
            {
                SendAgain(log, wanted, decode: true);
            }

            from = wanted + 1;
        }

        NextFrame = next;
    }

    private static bool IsInLoop(ChainEntry entry) => entry.Stage is DelayLine or BlockScheduler or SelectorStage;

    /// <summary>The encoder can repeat only a block whose first transmission it has met.</summary>
    private void KeepData(BlockPlan plan, Constellation constellation)
    {
        if (plan.Transmission > 1)
        {
            frame = frames.Next(plan.FirstFrame, segment, frame);
            frame.Schedule(plan with { Transmission = 1, IsLast = false }, constellation);
            Pass(frame, entry => entry.Stage is BitSource or BlockEncoder);
        }
    }

    private void SendAgain(SentLog log, long index, bool decode)
    {
        frame = frames.Next(index, segment, frame);
        log.Apply(frame);
        Pass(frame, entry => !IsInLoop(entry) && entry.Stage is not ErrorCounter && (decode || !IsDecoder(entry)));
        static bool IsDecoder(ChainEntry entry) => entry.Stage is BlockDecoder;
    }

    private void Pass(Frame item, Func<ChainEntry, bool> through)
    {
        foreach (ChainEntry entry in entries.Where(through))
        {
            entry.TryProcess(item, segment);
        }
    }
}
