using GhcLink.Feedback;

namespace GhcLink.Pipeline;

/// <summary>Decides which settings each frame has. Changes may come from any thread.</summary>
internal sealed class Timeline
{
    private readonly Lock gate = new();
    private readonly Queue<(long Frame, Func<LinkSettings, LinkSettings> Change)> scheduled = new();
    private readonly long firstSent;
    private Segment current;
    private LinkSettings lastScheduled;
    private long lastScheduledFrame;
    private long nextFrame;
    private LoopMemory memory;

    public Timeline(LinkSettings settings, long startFrame = 0)
    {
        SettingRules.Check(settings);
        current = new Segment(settings);
        ChannelLength = settings.CustomFading?.Invoke().Length ?? long.MaxValue;
        lastScheduled = settings;
        nextFrame = startFrame;
        firstSent = settings.FirstSent > 0 ? settings.FirstSent : long.MinValue;
        memory = memory.With(settings);
    }

    /// <summary>The segment of the newest frame, or of the next one after a change.</summary>
    public Segment Current => Volatile.Read(ref current);

    /// <summary>Whether any frame has been made, if only one of a lead-in.</summary>
    public bool HasBegun { get; private set; }

    /// <summary>The number of frames that the fading model has.</summary>
    public long ChannelLength { get; }

    /// <summary>
    /// How many frames before its own a frame can depend on, through feedback and prediction but not HARQ.
    /// </summary>
    public int Memory => memory.Frames;

    /// <summary>The earliest frame that <paramref name="frame"/> depends on, which may be before frame 0.</summary>
    public long LeadInStart(long frame) =>
        Math.Max(
            firstSent,
            (memory.RemembersBlocks ? frame - frame % BlockScheduler.RestartInterval : frame) - memory.Frames
        );

    /// <summary>
    /// Plans a change before the run starts, in the order of frames, and returns the settings after it.
    /// </summary>
    public LinkSettings Schedule(long frame, Func<LinkSettings, LinkSettings> change)
    {
        BadInput.ThrowIfOutside("frame", frame, lastScheduledFrame, SettingTable.MaxFrame);
        LinkSettings after = SettingChange.Apply(lastScheduled, change);
        (lastScheduled, lastScheduledFrame) = (after, frame);
        scheduled.Enqueue((frame, change));
        memory = memory.With(after);
        return after;
    }

    /// <summary>Changes the settings from the next frame on, and returns that frame.</summary>
    public long ChangeNow(Func<LinkSettings, LinkSettings> change)
    {
        lock (gate)
        {
            CatchUp(nextFrame);
            Volatile.Write(ref current, After(current, nextFrame, change));
            return nextFrame;
        }
    }

    /// <summary>
    /// The segment of a frame, and how many of the <paramref name="wanted"/> frames from it on may go together: they
    /// share the segment, and with <paramref name="groupsInFlight"/> such groups under way none waits for another's
    /// feedback.
    /// </summary>
    public (Segment Segment, int Count) Begin(long frame, int wanted = 1, int groupsInFlight = 1)
    {
        lock (gate)
        {
            CatchUp(frame);
            HasBegun = true;
            long untilChange = scheduled.TryPeek(out var next) ? next.Frame - frame : wanted;
            int independent = Math.Max(1, current.Settings.FramesInLoop / groupsInFlight);
            int count = (int)Math.Min(untilChange, Math.Min(wanted, independent));
            nextFrame = Math.Max(nextFrame, frame + count);
            return (current, count);
        }
    }

    private static Segment After(
        Segment before,
        long frame,
        Func<LinkSettings, LinkSettings> change,
        bool passedOver = false
    ) => new(SettingChange.Apply(before.Settings, change), before, frame, passedOver);

    private void CatchUp(long frame)
    {
        Segment segment = current;
        while (IsDue(frame))
        {
            // A late start may pass thousands of changes, and a codebook can take milliseconds to build.
            (long at, Func<LinkSettings, LinkSettings> change) = scheduled.Dequeue();
            segment = After(segment, at, change, passedOver: !HasBegun && IsDue(frame));
        }

        Volatile.Write(ref current, segment);
    }

    private bool IsDue(long frame) => scheduled.TryPeek(out var next) && next.Frame <= frame;
}
