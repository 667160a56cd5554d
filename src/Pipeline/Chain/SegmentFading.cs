using GhcLink.Channel;

namespace GhcLink.Pipeline;

/// <summary>One thread's fading model, made again whenever its frames reach a new segment.</summary>
internal sealed class SegmentFading
{
    private (Segment Segment, IFadingModel Model)? current;

    public IFadingModel For(Segment segment) =>
        (current?.Segment == segment ? current.Value : (current = (segment, segment.CreateFading())).Value).Model;
}
