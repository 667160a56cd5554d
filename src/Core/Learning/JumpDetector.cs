using GhcLink.Vectors;

namespace GhcLink.Learning;

/// <summary>
/// Notices a row that does not follow from the one before it, as where two recordings are joined or an oscillator
/// jumps.
/// </summary>
internal sealed class JumpDetector
{
    public const int Memory = 32;

    /// <summary>
    /// A jump is a change of this many times the mean energy. An ordinary change has at least two Gaussian parts, so it
    /// gets there only once in 1e10 frames.
    /// </summary>
    private const float JumpRatio = 25;

    /// <summary>
    /// A change of less than this share of the row's energy does no harm, however still the channel was.
    /// </summary>
    private const float MinJump = 0.02f;

    private readonly float[] changes = new float[Memory];
    private int seen;

    public void Restart() => seen = 0;

    public bool IsJump(long frame, ReadOnlySpan<float> before, ReadOnlySpan<float> now)
    {
        float energy = DotProduct.Of(now, now),
            change = energy + DotProduct.Of(before, before) - 2 * DotProduct.Of(before, now);
        bool isJump = seen == Memory && change > MinJump * energy && change > JumpRatio * MeanChange();
        changes[frame % Memory] = change;
        seen = Math.Min(seen + 1, Memory);
        return isJump;
    }

    private float MeanChange()
    {
        float sum = 0;
        foreach (float change in changes)
        {
            sum += change;
        }

        return sum / Memory;
    }
}
