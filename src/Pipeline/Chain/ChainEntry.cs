namespace GhcLink.Pipeline;

/// <summary>A named stage in a link's list.</summary>
internal sealed class ChainEntry(string name, IStage<Frame> stage)
{
    private Segment? segment;

    public string Name => name;

    public IStage<Frame> Stage { get; } = stage;

    /// <summary>Passes a segment's settings to the stage, before the segment's first frame.</summary>
    public Action<Segment>? Follow { get; init; }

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

    public void Enter(Segment now)
    {
        if (Follow is not null && now != segment)
        {
            Follow(segment = now);
        }
    }
}
