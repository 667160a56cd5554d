using System.Diagnostics;
using GhcLink.Feedback;

namespace GhcLink.Pipeline;

/// <summary>
/// Calls a link's stages in turn on one thread, as sweeps, audio and the lead-in to a start frame do.
/// </summary>
internal sealed class SignalChain(LinkTimeline timeline, ChainEntry[] entries)
{
    private readonly SegmentFrames frames = new(timeline.Current);
    private Frame? frame;

    public SignalChain(LinkTimeline timeline, Action<StageList>? change = null)
        : this(timeline, Stages(timeline, change)) { }

    /// <summary>Told of each frame of a lead-in, once it is made.</summary>
    public Action? LedIn { get; init; }

    /// <summary>
    /// Runs the frames that <paramref name="first"/> depends on, so that it comes out as in a run from frame 0.
    /// </summary>
    /// <param name="first">The next frame that counts.</param>
    /// <param name="everyStage">Whether users' stages with state see these frames too.</param>
    /// <param name="cancellationToken">Abandons the lead-in.</param>
    public void Seek(long first, bool everyStage = true, CancellationToken cancellationToken = default)
    {
        foreach (ChainEntry entry in entries)
        {
            (entry.Stage as DelayLine)?.Restart();
        }

        for (long index = Math.Max(0, timeline.LeadInStart(first)); index < first; index++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Run(index, everyStage);
            LedIn?.Invoke();
        }
    }

    /// <summary>Runs the next frame through the stages. The result lasts until the next call.</summary>
    public Frame Run(long index, bool everyStage = true)
    {
        Segment segment = timeline.Begin(index).Segment;
        frame = frames.Next(index, segment, frame);
        foreach (ChainEntry entry in entries)
        {
            if (!everyStage && entry.LeadIn != entry.Stage)
            {
                entry.LeadIn?.Process(frame);
            }
            else if (!entry.TryProcess(frame, segment))
            {
                throw new UnreachableException("On one thread a report is there before it is due.");
            }
        }

        return frame;
    }

    private static ChainEntry[] Stages(LinkTimeline timeline, Action<StageList>? change)
    {
        var stages = new StageList(timeline.Current);
        change?.Invoke(stages);
        return stages.Close(0);
    }
}
