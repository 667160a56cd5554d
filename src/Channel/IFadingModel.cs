namespace GhcLink.Channel;

/// <summary>The channel of every frame. A model may keep a cache, so give each thread its own.</summary>
public interface IFadingModel
{
    /// <summary>The number of frames there are. A link ends when it reaches this one.</summary>
    long Length => long.MaxValue;

    /// <summary>
    /// Writes one gain for each antenna. The same frame must always give the same gains, in any order of calls.
    /// </summary>
    void Sample(long frame, Span<Complex> channel);
}
