using GhcLink.Rx;
using GhcLink.Tx;

namespace GhcLink.Pipeline;

/// <summary>The head of a running link: admits frames when they are due, and knows why the run ends.</summary>
internal sealed class FrameFeed(
    LinkTimeline timeline,
    RunOptions options,
    Pacer pacer,
    PayloadSource? payload,
    BlockSink? blocks,
    Action wake
) : IFeed<LinkFrame>
{
    private readonly SegmentFrames frames = new(timeline.Current);
    private readonly PendingCall input = new(wake);
    private readonly long end = options.StartFrame + options.Frames ?? long.MaxValue;
    private long next = options.StartFrame;

    /// <summary>Why the feed has ended; null until it has.</summary>
    public LinkState? Outcome { get; private set; }

    public Supply Fill(Span<LinkFrame?> items, int most, int runningSlots, bool timed)
    {
        if (next == end || pacer.Stopped)
        {
            return End(LinkState.Completed);
        }

        // Only the far end knows when a coded payload needs no more transmissions.
        if (blocks?.IsFinished == true)
        {
            return End(LinkState.InputEnded);
        }

        if (payload is not null && !input.TryFinish(payload, static async source => await source.WaitForDataAsync()))
        {
            return Supply.NotUntilWoken;
        }

        if (payload?.BufferedBytes == 0 || next >= timeline.ChannelLength)
        {
            return End(payload?.BufferedBytes == 0 ? LinkState.InputEnded : LinkState.ChannelEnded);
        }

        // A frame never holds more than a byte for each symbol, so this many are sure of data at any QAM order.
        int withData = Math.Max(1, payload?.BufferedBytes / timeline.Current.Settings.MostQamSymbols ?? most);
        Supply due = pacer.Due(Math.Min(most, withData), out long now);
        if (due.Count == 0)
        {
            return due == Supply.End ? End(LinkState.Completed) : due;
        }

        int wanted = (int)Math.Min(due.Count, Math.Min(end, timeline.ChannelLength) - next);
        (Segment segment, int count) = timeline.Begin(next, wanted, runningSlots);
        for (int i = 0; i < count; i++)
        {
            Frame frame = frames.Next(next++, segment, items[i]?.Frame);
            LinkFrame item = items[i] ??= new LinkFrame(frame, segment);
            item.Segment = segment;
            item.Timed = timed;
            item.ReleasedAt = i == 0 ? now : null;
        }

        // A long backlog of small batches must not keep the frames of large ones.
        foreach (ref LinkFrame? unused in items[most..])
        {
            if (unused is not null)
            {
                frames.Recycle(unused.Frame);
                unused = null;
            }
        }

        pacer.Release(count, now);
        return new Supply(count);
    }

    private Supply End(LinkState outcome)
    {
        Outcome = pacer.Stopped ? LinkState.Stopped : outcome;
        return Supply.End;
    }
}
