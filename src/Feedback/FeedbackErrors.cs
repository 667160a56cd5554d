using GhcLink.Randomness;

namespace GhcLink.Feedback;

/// <summary>The back channel's bit errors.</summary>
internal static class FeedbackErrors
{
    /// <summary>
    /// Flips each bit of the index with the given probability. An index past the codebook wraps round to its start.
    /// </summary>
    public static int Corrupt(int index, Codebook codebook, double probability, ulong seed, long frame)
    {
        if (probability == 0)
        {
            return index;
        }

        var key = new RandomKey(seed, Draw.FeedbackErrors, frame);
        for (int bit = 0; bit < codebook.FeedbackBits; bit++)
        {
            index ^= key.Uniform(bit) < probability ? 1 << bit : 0;
        }

        return index % codebook.Count;
    }
}
