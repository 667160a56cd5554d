namespace GhcLink.Rx;

/// <summary>
/// Tells a retuned radio from fading. A frame's own carrier counts as a jump when it is further from the tracked one
/// than it usually moves from frame to frame. Carriers are in turns between a slot's two pilot symbols.
/// </summary>
internal struct CarrierJumpDetector
{
    private const int Memory = 32;

    /// <summary>The channel's estimator follows so much by itself.</summary>
    private const double Harmless = 0.08;

    /// <summary>A frame that is noisier than this may be wrong by a whole turn.</summary>
    private const double LeastClarity = 0.45;

    private double last;
    private double meanSquareMove;
    private int frames;

    /// <param name="own">What this frame shows.</param>
    /// <param name="tracked">What the frames before it showed.</param>
    /// <param name="clarity">1 for a steady channel without noise.</param>
    public bool IsJump(double own, double tracked, double clarity)
    {
        bool jumped =
            frames > 2 && clarity > LeastClarity && Math.Abs(own - tracked) > Harmless + 4 * Math.Sqrt(meanSquareMove);
        meanSquareMove += frames == 0 ? 0 : ((own - last) * (own - last) - meanSquareMove) / frames;
        (last, frames) = (own, Math.Min(Memory, frames + 1));
        return jumped;
    }
}
