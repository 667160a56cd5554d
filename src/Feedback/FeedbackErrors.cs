using GhcLink.Randomness;

namespace GhcLink.Feedback;

/// <summary>The back channel's bit errors.</summary>
internal static class FeedbackErrors
{
    /// <summary>A mask of the bits that are flipped in one frame's report, each with the given probability.</summary>
    public static int Flips(int bits, double probability, ulong seed, long frame, int subband, int firstBit = 0)
    {
        if (probability == 0)
        {
            return 0;
        }

        var key = new RandomKey(seed, Draw.FeedbackErrors, frame, subband);
        int flips = 0;
        for (int bit = firstBit; bit < firstBit + bits; bit++)
        {
            flips |= key.Uniform(bit) < probability ? 1 << bit : 0;
        }

        return flips;
    }
}
