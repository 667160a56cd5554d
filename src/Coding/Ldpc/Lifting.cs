using System.Numerics;

namespace GhcLink.Coding;

/// <summary>The lifting sizes Zc of TS 38.212, Table 5.3.2-1.</summary>
internal static class Lifting
{
    public const int Largest = 384;

    public static ReadOnlySpan<short> Sizes =>
        [
            2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 18, 20, 22, 24, 26, 28, 30, 32, 36, 40, 44, 48, 52, 56,
            60, 64, 72, 80, 88, 96, 104, 112, 120, 128, 144, 160, 176, 192, 208, 224, 240, 256, 288, 320, 352, 384,
        ];

    /// <summary>The sizes of set i are 2i + 1 times a power of two.</summary>
    public static int SetOf(int size) => (size >> BitOperations.TrailingZeroCount(size)) / 2;

    /// <summary>The size that 5.2.2 chooses for a code block.</summary>
    public static int For(int baseGraph, int informationBits)
    {
        int columns = (baseGraph, informationBits) switch
        {
            (1, _) => 22,
            (_, > 640) => 10,
            (_, > 560) => 9,
            (_, > 192) => 8,
            _ => 6,
        };
        return Sizes[Sizes.IndexOfAnyInRange((short)((informationBits + columns - 1) / columns), (short)Largest)];
    }
}
