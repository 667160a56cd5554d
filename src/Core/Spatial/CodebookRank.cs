using System.Numerics;

namespace GhcLink;

/// <summary>
/// The entries of a codebook that have one number of columns. They lie in groups. A report names one group for the
/// whole band and an entry of it for each subband, as NR's i1 and i2 do. Most codebooks are one group.
/// </summary>
internal sealed record CodebookRank(int Beams, int First, int Count, int GroupSize)
{
    public int Groups => Count / GroupSize;

    public int GroupBits => BitsFor(Groups);

    public int SubbandBits => BitsFor(GroupSize);

    public static int BitsFor(int values) => BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)values));
}
