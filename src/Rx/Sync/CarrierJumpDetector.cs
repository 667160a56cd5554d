namespace GhcLink.Rx;

/// <summary>
/// Tells a retuned radio from fading. A frame's own carrier counts as a jump when it is further from the tracked one
/// than it usually moves from frame to frame. Carriers are in turns between a slot's two pilot symbols.
/// </summary>
internal struct CarrierJumpDetector
{
    private const int Memory = 32;

    /// <summary>The channel estimator copes with a smaller offset by itself.</summary>
    private const double MinJump = 0.08;

    /// <summary>Below this coherence, a frame's carrier estimate may be wrong by a whole turn.</summary>
    private const double MinCoherence = 0.45;

    private double last;
    private double meanSquareMove;
    private int frames;

    /// <param name="own">What this frame shows.</param>
    /// <param name="tracked">What the frames before it showed.</param>
    /// <param name="coherence">That of the two pilot symbols: 1 for a steady channel without noise.</param>
    public bool IsJump(double own, double tracked, double coherence)
    {
        bool jumped =
            frames > 2 && coherence > MinCoherence && Math.Abs(own - tracked) > MinJump + 4 * Math.Sqrt(meanSquareMove);
        meanSquareMove += frames == 0 ? 0 : ((own - last) * (own - last) - meanSquareMove) / frames;
        last = own;
        frames = Math.Min(Memory, frames + 1);
        return jumped;
    }
}
