using System.Numerics;

namespace GhcLink.Vectors;

/// <summary>Finds the best of a whole number of rows of gains.</summary>
internal static class Largest
{
    /// <summary>
    /// The first that is within a share <paramref name="tie"/> of the largest; 0 if none is positive.
    /// </summary>
    public static int FirstWithin(ReadOnlySpan<float> gains, float tie)
    {
        Vector<float> largest = default;
        for (int i = 0; i < gains.Length; i += Vector<float>.Count)
        {
            largest = Vector.MaxNative(largest, new Vector<float>(gains[i..]));
        }

        float best = 0;
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            best = float.MaxNative(best, largest[lane]);
        }

        for (int i = 0; best > 0 && i < gains.Length; i += Vector<float>.Count)
        {
            Vector<float> near = Vector.GreaterThanOrEqual<float>(
                new Vector<float>(gains[i..]),
                new Vector<float>(best * (1 - tie))
            );
            if (Vector.IndexOfWhereAllBitsSet(near) is >= 0 and int lane)
            {
                return i + lane;
            }
        }

        return 0;
    }
}
