namespace GhcLink.Coding;

/// <summary>The transport block sizes of TS 38.214, 5.1.3.2.</summary>
internal static class BlockSizes
{
    /// <summary>Table 5.1.3.2-1.</summary>
    private static ReadOnlySpan<short> Small =>
        [
            24, 32, 40, 48, 56, 64, 72, 80, 88, 96, 104, 112, 120, 128, 136, 144, 152, 160, 168, 176, 184, 192, 208,
            224, 240, 256, 272, 288, 304, 320, 336, 352, 368, 384, 408, 432, 456, 480, 504, 528, 552, 576, 608, 640,
            672, 704, 736, 768, 808, 848, 888, 928, 984, 1032, 1064, 1128, 1160, 1192, 1224, 1256, 1288, 1320, 1352,
            1416, 1480, 1544, 1608, 1672, 1736, 1800, 1864, 1928, 2024, 2088, 2152, 2216, 2280, 2408, 2472, 2536, 2600,
            2664, 2728, 2792, 2856, 2976, 3104, 3240, 3368, 3496, 3624, 3752, 3824,
        ];

    /// <summary>The size for a transmission that has room for so many information bits.</summary>
    public static int For(double room, double codeRate)
    {
        if (room <= Small[^1])
        {
            int fine = 1 << Math.Max(3, Math.ILogB(room) - 6);
            return Small[Small.IndexOfAnyInRange((short)((int)room / fine * fine), short.MaxValue)];
        }

        int step = 1 << (Math.ILogB(room - 24) - 5);
        int bits = Math.Max(3840, step * (int)((room - 24) / step + 0.5));
        int blocks =
            codeRate <= 0.25 ? Ceiling(bits + 24, 3816)
            : bits > 8424 ? Ceiling(bits + 24, 8424)
            : 1;
        return 8 * blocks * Ceiling(bits + 24, 8 * blocks) - 24;
    }

    private static int Ceiling(int dividend, int divisor) => (dividend + divisor - 1) / divisor;
}
