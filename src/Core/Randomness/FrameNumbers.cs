namespace GhcLink.Randomness;

/// <summary>
/// Gives a stage the number to draw with. One frame without a number is frame 0. A second is an error: it would get
/// the same bits, fade and noise, and the BER would be that of one frame.
/// </summary>
internal struct FrameNumbers
{
    private const string NotNumbered =
        "Frame.Index is not set, so every frame would get the same draws. Set it, or take frames from a FrameSource.";

    private bool sawUnnumbered;

    public long Of(Frame frame)
    {
        if (!frame.Has(FrameParts.Index))
        {
            Require.State(!sawUnnumbered, NotNumbered);
            sawUnnumbered = true;
        }

        return frame.Index;
    }
}
