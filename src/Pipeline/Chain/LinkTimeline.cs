using GhcLink.Feedback;

namespace GhcLink.Pipeline;

/// <summary>A link's timeline, as the segment that each frame has. Changes may come from any thread.</summary>
internal sealed class LinkTimeline
{
    private readonly Lock gate = new();
    private readonly Timeline<LinkSettings> changes;
    private readonly long firstSent;
    private Segment current;
    private LoopMemory memory;

    public LinkTimeline(LinkSettings settings, long startFrame = 0)
    {
        SettingRules.Check(settings);
        current = new Segment(settings);
        ChannelLength = settings.CustomFading?.Invoke().Length ?? settings.SharedDelay?.Slots ?? long.MaxValue;
        changes = new Timeline<LinkSettings>(settings, SettingChange.Apply, startFrame);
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

    /// <inheritdoc cref="Timeline{T}.Plan"/>
    public LinkSettings Schedule(long frame, Func<LinkSettings, LinkSettings> change)
    {
        LinkSettings after = changes.Plan(frame, change);
        memory = memory.With(after);
        return after;
    }

    /// <inheritdoc cref="Timeline{T}.Change"/>
    public long ChangeNow(Func<LinkSettings, LinkSettings> change)
    {
        long frame = changes.Change(change);
        lock (gate)
        {
            CatchUp(frame);
        }

        return frame;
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
            while (true)
            {
                int independent = Math.Max(1, current.Settings.FramesInLoop / groupsInFlight);
                if (changes.Begin(frame, Math.Min(wanted, independent)) is > 0 and int count)
                {
                    HasBegun = true;
                    return (current, count);
                }

                CatchUp(frame);
            }
        }
    }

    private void CatchUp(long frame)
    {
        Segment segment = current;
        List<(long Frame, LinkSettings Settings)> due = changes.TakeDue(frame);
        for (int i = 0; i < due.Count; i++)
        {
            // A late start may pass thousands of changes, and a codebook can take milliseconds to build.
            segment = new Segment(due[i].Settings, segment, due[i].Frame, passedOver: !HasBegun && i < due.Count - 1);
        }

        Volatile.Write(ref current, segment);
    }
}
