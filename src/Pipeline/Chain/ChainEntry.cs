using GhcLink.Feedback;

namespace GhcLink.Pipeline;

/// <summary>A named stage in a link's list.</summary>
internal sealed class ChainEntry(string name, IStage<Frame> stage)
{
    // A delegate finds its method at once; one interface call for every kind of stage has to look it up.
    private readonly Action<Frame> process = stage.Process;
    private Segment? segment;

    public string Name => name;

    public IStage<Frame> Stage { get; } = stage;

    /// <summary>Passes a segment's settings to the stage, before the segment's first frame.</summary>
    public Action<Segment>? Follow { get; init; }

    /// <summary>
    /// In place of <see cref="Follow"/> for a stage on several threads, whose frames may be of different segments.
    /// </summary>
    public Action<Frame, Segment>? Call { get; init; }

    /// <summary>Follows the stage, or one put in its place, in a segment that has impairments.</summary>
    public Action<Frame, Segment>? Impair { get; init; }

    /// <summary>What the frames that lead in to a link's start frame pass through here, if anything.</summary>
    public IStage<Frame>? LeadIn { get; init; } = stage;

    /// <summary>Whether the stage is not one of the link's own. It then has a channel on either side.</summary>
    public bool IsUsers { get; init; }

    /// <summary>Whether it has a channel even in a busy link, where the other standard stages are fused.</summary>
    public bool KeepsChannel { get; init; }

    /// <summary>Whether a standard stage calls users' code, such as a fading model or a stream.</summary>
    public bool CallsOut { get; init; }

    /// <summary>The entry that it was inserted after.</summary>
    public string? After { get; init; }

    /// <summary>Whether it is asynchronous and waits for something outside the link.</summary>
    public bool Waits => Stage is IAsyncStage<Frame> && (IsUsers || Stage is not DelayLine);

    public static ChainEntry Live<TStage>(
        string name,
        TStage stage,
        Action<TStage, Segment> follow,
        bool callsOut = false,
        bool keepsChannel = false
    )
        where TStage : IStage<Frame> =>
        new(name, stage)
        {
            Follow = now => follow(stage, now),
            CallsOut = callsOut,
            KeepsChannel = keepsChannel,
        };

    /// <summary>
    /// Calls the stage on this thread. False if it is the delay line, and its report has yet to come.
    /// </summary>
    public bool TryProcess(Frame frame, Segment now)
    {
        if (Follow is not null && now != segment)
        {
            Follow(segment = now);
        }

        if (Stage is DelayLine line && !IsUsers)
        {
            return line.TryProcess(frame);
        }

        if (Call is null)
        {
            process(frame);
        }
        else
        {
            Call(frame, now);
        }

        return Finish(frame, now);
    }

    /// <summary>To be called once the stage is done with a frame. Always true.</summary>
    public bool Finish(Frame frame, Segment now)
    {
        if (now.IsImpaired)
        {
            Impair?.Invoke(frame, now);
        }

        return true;
    }
}
