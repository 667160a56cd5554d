using GhcLink.Tracking;

namespace GhcLink.Analysis;

/// <summary>
/// What the feedback loop decided for a coded link's latest frames: each one's block and precoders. All else in a frame
/// follows from its number, so these are enough to send it again.
/// </summary>
internal sealed class SentLog
{
    private readonly (BlockPlan Plan, Constellation Constellation, bool IsRepeated, bool HasSounding)[] blocks;
    private readonly int[] indices;
    private readonly (TrackedBeam Before, long Since)[]? beams;
    private readonly int subbands;
    private readonly int roundTrip;
    private long count;
    private long next;

    public SentLog(LinkSettings link)
    {
        subbands = link.Shape.Subbands;
        roundTrip = link.RoundTrip;
        Memory = link.WaveformRecipe.Memory + (link.Smooths ? Rx.ChannelSmoother.Memory : 0);
        blocks = new (BlockPlan, Constellation, bool, bool)[Math.Max(1, (link.Harq - 1) * roundTrip + Memory)];
        indices = new int[blocks.Length * subbands];
        beams = link.Tracks ? new (TrackedBeam, long)[indices.Length] : null;
    }

    /// <summary>How many frames before its own a frame's LLRs depend on, given those decisions.</summary>
    public int Memory { get; }

    /// <summary>The oldest frame that it holds.</summary>
    public long First => next - Math.Min(count, blocks.Length);

    /// <summary>Takes a frame that has been decoded.</summary>
    public void Add(Frame frame)
    {
        TransportBlock block = frame.Block!;
        int place = Place(frame.Index);
        blocks[place] = (
            block.Plan,
            frame.Constellation,
            !block.Plan.IsLast && block.Ok == block.AnswerIsFlipped,
            frame.HasSounding
        );
        frame.SubbandIndices.CopyTo(indices.AsSpan(place * subbands));
        for (int subband = 0; beams is not null && subband < subbands; subband++)
        {
            FrameTracking tracking = frame.Precoders.Tracking(subband);
            beams[place * subbands + subband] = (tracking.Before, tracking.Since);
        }

        next = frame.Index + 1;
        count++;
    }

    /// <summary>In order, every transmission so far of the blocks that will be sent again.</summary>
    public IEnumerable<long> UnderWay()
    {
        HashSet<long> repeated = [];
        for (long frame = Math.Max(First, next - roundTrip); frame < next; frame++)
        {
            if (blocks[Place(frame)].IsRepeated)
            {
                repeated.Add(PlanOf(frame).FirstFrame);
            }
        }

        for (long frame = First; frame < next; frame++)
        {
            if (repeated.Contains(PlanOf(frame).FirstFrame))
            {
                yield return frame;
            }
        }
    }

    public BlockPlan PlanOf(long frame) => blocks[Place(frame)].Plan;

    public Constellation ConstellationOf(long frame) => blocks[Place(frame)].Constellation;

    /// <summary>Gives a frame what the delay line and the scheduler gave it before.</summary>
    public void Apply(Frame frame)
    {
        for (int subband = 0, at = Place(frame.Index) * subbands; subband < subbands; subband++, at++)
        {
            if (beams is null)
            {
                frame.Precoders.Set(subband, indices[at]);
            }
            else
            {
                frame.Precoders.Track(subband, beams[at].Before, indices[at], beams[at].Since);
            }
        }

        frame.HasSounding = blocks[Place(frame.Index)].HasSounding;
        frame.Schedule(PlanOf(frame.Index), ConstellationOf(frame.Index));
    }

    private int Place(long frame) => (int)(frame % blocks.Length);
}
