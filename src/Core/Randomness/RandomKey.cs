using System.Runtime.CompilerServices;

namespace GhcLink.Randomness;

/// <summary>What a draw is for. The numbers are part of every stored run: changing one changes its frames.</summary>
internal enum Draw : ulong
{
    Bits = 1,
    Noise = 2,
    JakesFading = 3,
    BlockFading = 4,
    FeedbackAgeing = 5,
    FeedbackErrors = 6,
    Search = 7,
    Theory = 8,
    PhaseNoise = 9,
    PathFading = 10,
    BlockScrambling = 11,
    Pilots = 12,
    RandomPrecoder = 13,
    Rays = 14,
    Drop = 15,
}

/// <summary>
/// 128 bits that depend only on (seed, purpose, index, stream), so that any frame can be drawn alone.
/// </summary>
internal readonly struct RandomKey
{
    private const ulong GoldenGamma = 0x9E37_79B9_7F4A_7C15;

    public RandomKey(ulong seed, Draw purpose, long index, int stream = 0)
    {
        ulong start = Mix(Mix(seed + GoldenGamma) + (ulong)purpose + ((ulong)stream << 32));
        Low = Mix(start + (ulong)index * GoldenGamma);
        High = Mix(Mix(start) + Low);
    }

    public ulong Low { get; }

    public ulong High { get; }

    /// <summary>The key's <paramref name="n"/>th number, uniform in [0, 1).</summary>
    public double Uniform(int n) => (Mix(High + (ulong)n * GoldenGamma) >> 11) * (1.0 / (1L << 53));

    /// <summary>The SplitMix64 finaliser.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong x)
    {
        x = (x ^ x >> 30) * 0xBF58_476D_1CE4_E5B9;
        x = (x ^ x >> 27) * 0x94D0_49BB_1331_11EB;
        return x ^ x >> 31;
    }
}
