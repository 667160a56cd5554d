using GhcLink.Vectors;

namespace GhcLink.Channel;

/// <summary>
/// Adds the echoes of each slot's end to the start of the next. It is apart from the <see cref="MultipathMixer"/> so
/// that the costly work on several slots can go on at once.
/// </summary>
public sealed class SlotOverlap : IStage<Frame>
{
    private IqBuffer? echoes;
    private long echoesOf = long.MinValue;

    /// <summary>
    /// Adds to <see cref="Frame.AllReceived"/>. After a gap in the frame numbers there are no echoes.
    /// </summary>
    /// <exception cref="InvalidOperationException">The frame is not an OFDM slot.</exception>
    public void Process(Frame item)
    {
        item.CheckWaveform(ofdm: true, "it needs no SlotOverlap");
        item.CheckOrder(item.Has(FrameParts.Received), "Put a MultipathMixer before the SlotOverlap.");
        for (int stream = 0; echoesOf == item.Index - 1 && stream < echoes!.Streams; stream++)
        {
            IqMath.Scale(1, echoes[stream], item.AllReceived[stream][..echoes.Length], add: true);
        }

        // The two swap buffers, which spares a copy.
        if (item.Paths is { HasTail: true } paths)
        {
            (echoes, paths.Tail, paths.HasTail, echoesOf) = (paths.Tail, echoes, false, item.Index);
        }
    }
}
