namespace GhcLink.Randomness;

/// <summary>
/// Gives a stage the number to draw with. One frame without a number is frame 0. A second is a slip: it would get the
/// same bits, fade and noise, and the BER would be that of one frame.
/// </summary>
internal struct FrameNumbers
{
    private bool sawUnnumbered;

    public long Of(Frame frame)
    {
        if (!frame.Has(FrameParts.Index))
        {
            sawUnnumbered = sawUnnumbered ? throw NotNumbered() : true;
        }

        return frame.Index;
    }

    private static InvalidOperationException NotNumbered() =>
        new(
            "Frame.Index is not set, so every frame would get the same draws. Set it, or take frames from a FrameSource."
        );
}
