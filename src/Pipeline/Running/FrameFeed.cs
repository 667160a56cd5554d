namespace GhcLink.Pipeline;

/// <summary>
/// The head of a running link: waits until frames are due and numbers them. One thread calls it at a time.
/// </summary>
internal sealed class FrameFeed(
    Timeline timeline,
    RunOptions options,
    Pacer pacer,
    ThreadPlan plan,
    PayloadSender? payload
)
{
    /// <summary>
    /// A busy link times one batch in this many, after its first ones. A prime, so no periodic work is favoured.
    /// </summary>
    private const int TimingInterval = 31,
        BatchesAlwaysTimed = 256;

    private readonly long channelEnd = timeline.ChannelLength;
    private readonly long end = options.StartFrame + options.Frames ?? long.MaxValue;
    private long next = options.StartFrame;
    private long batches;

    /// <summary>Why the feed has ended; null until it has.</summary>
    public LinkState? Outcome { get; private set; }

    /// <summary>Null when the number of threads was asked for, or is one.</summary>
    public ThreadGovernor? Governor { get; } = options.Threads is null && plan.Threads == 2 ? new() : null;

    public Batch NewBatch() => new(timeline.Current, plan.BatchFrames);

    public bool TryFill(Batch batch)
    {
        if (Outcome is not null || next == end)
        {
            return End(LinkState.Completed);
        }

        long ready = payload?.WaitForFrames() ?? long.MaxValue;
        if (ready == 0 || next >= channelEnd)
        {
            return End(ready == 0 ? LinkState.InputEnded : LinkState.ChannelEnded);
        }

        ready = Math.Min(Math.Min(ready, pacer.WaitForFrames(out long now)), Math.Min(end, channelEnd) - next);
        if (ready == 0)
        {
            return End(LinkState.Completed);
        }

        (Segment segment, int count) = timeline.Begin(
            next,
            (int)Math.Min(ready, plan.BatchFrames),
            Governor?.Threads ?? plan.Threads
        );
        int timingWeight =
            !plan.Busy || batches < BatchesAlwaysTimed ? 1
            : batches % TimingInterval == 0 ? TimingInterval
            : 0;
        batch.Begin(next, count, segment, now, timingWeight);
        pacer.Release(count);
        next += count;
        batches++;
        if (timingWeight > 0)
        {
            Governor?.Observe(next);
        }

        return true;
    }

    private bool End(LinkState outcome)
    {
        Outcome ??= pacer.Stopped ? LinkState.Stopped : outcome;
        return false;
    }
}
