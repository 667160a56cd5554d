using GhcLink.Vectors;

namespace GhcLink.Channel;

/// <summary>
/// Adds the multipath tail of each slot to the start of the next. It is apart from the <see cref="MultipathMixer"/> so
/// that the costly work on several slots can go on at once.
/// </summary>
public sealed class SlotOverlap : IStage<Frame>
{
    private IqBuffer? tail;
    private long tailFrame = long.MinValue;

    /// <summary>
    /// Adds to <see cref="Frame.AllReceived"/>. After a gap in the frame numbers there is no tail.
    /// </summary>
    /// <exception cref="InvalidOperationException">The frame is not an OFDM slot.</exception>
    public void Process(Frame item)
    {
        item.CheckWaveform(ofdm: true, "it needs no SlotOverlap");
        item.CheckOrder(item.Has(FrameParts.Received), "Put a MultipathMixer before the SlotOverlap.");
        for (int stream = 0; tailFrame == item.Index - 1 && stream < tail!.Streams; stream++)
        {
            IqMath.Scale(1, tail[stream], item.Buffers.Received[stream][..tail.Length], add: true);
        }

        // The two swap buffers, which spares a copy.
        if (item.Paths is { HasTail: true } paths)
        {
            (tail, paths.Tail) = (paths.Tail, tail);
            paths.HasTail = false;
            tailFrame = item.Index;
        }
    }
}
