using System.Numerics;
using GhcLink.Transforms;

namespace GhcLink;

/// <summary>
/// A slot of 14 OFDM symbols with NR's numerology (38.211 sections 4.2 and 5.3.1). Symbols 2 and 11 hold pilots.
/// Subcarrier k lies k − <see cref="Subcarriers"/> / 2 spacings from the carrier.
/// </summary>
public sealed record OfdmFormat
{
    /// <summary>The most resource blocks.</summary>
    public const int MaxResourceBlocks = 273;

    internal const int Symbols = 14,
        BlockSubcarriers = 12,
        FirstPilot = 2,
        LastPilot = 11;

    /// <summary>A slot is exactly this many transforms long.</summary>
    internal const int Transforms = 15;

    /// <param name="subcarrierSpacingHz">15,000 or 30,000.</param>
    /// <param name="resourceBlocks">Groups of 12 subcarriers, from 1 to 273.</param>
    public OfdmFormat(int subcarrierSpacingHz, int resourceBlocks)
    {
        SubcarrierSpacingHz = subcarrierSpacingHz is 15_000 or 30_000
            ? subcarrierSpacingHz
            : throw new ArgumentOutOfRangeException(
                nameof(subcarrierSpacingHz),
                subcarrierSpacingHz,
                "Must be 15000 or 30000."
            );
        ResourceBlocks = (int)Require.Within(resourceBlocks, 1, MaxResourceBlocks);
        FftSize = Math.Max(
            Fft.SmallestSize,
            (int)BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(Subcarriers / 0.85))
        );
    }

    /// <summary>The distance between subcarriers.</summary>
    public int SubcarrierSpacingHz { get; }

    /// <summary>Groups of 12 subcarriers.</summary>
    public int ResourceBlocks { get; }

    /// <summary>The smallest power of two, from 256, that the subcarriers fill to at most 85%.</summary>
    public int FftSize { get; }

    /// <summary>The subcarriers that are used.</summary>
    public int Subcarriers => ResourceBlocks * BlockSubcarriers;

    /// <summary>Samples per second.</summary>
    public double SampleRate => (double)FftSize * SubcarrierSpacingHz;

    /// <summary>Samples in a slot.</summary>
    public int SlotSamples => Transforms * FftSize;

    /// <summary>QAM symbols in a slot. They fill each OFDM symbol from the lowest subcarrier up.</summary>
    public int DataSymbols => (Symbols - 2) * Subcarriers;

    internal int ShortPrefix => FftSize * 9 / 128;

    /// <summary>How many samples before the end of the prefix a receiver's window starts.</summary>
    internal int Backoff => ShortPrefix / 8;

    /// <summary>The samples of a symbol's cyclic prefix, which is longer once in each half millisecond.</summary>
    public int PrefixOf(int symbol) =>
        ShortPrefix + (Require.Within(symbol, 0, Symbols - 1) % HalfMillisecond == 0 ? LongPrefixExtra : 0);

    /// <summary>Where in the slot a symbol's prefix starts.</summary>
    public int StartOf(int symbol) =>
        (int)Require.Within(symbol, 0, Symbols - 1) * (ShortPrefix + FftSize)
        + (symbol + HalfMillisecond - 1) / HalfMillisecond * LongPrefixExtra;

    internal static bool IsPilot(int symbol) => symbol is FirstPilot or LastPilot;

    private int HalfMillisecond => 7 * SubcarrierSpacingHz / 15_000;

    private int LongPrefixExtra => FftSize / 128 * SubcarrierSpacingHz / 15_000;
}
