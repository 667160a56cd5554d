using System.Runtime.CompilerServices;

namespace GhcLink;

/// <summary>Square QAM of unit mean energy, with the Gray labels of 3GPP 38.211 section 5.1.</summary>
public sealed class Constellation
{
    private static readonly Constellation[] All = [new(2), new(4), new(6), new(8)];

    private Constellation(int bitsPerSymbol)
    {
        BitsPerSymbol = bitsPerSymbol;
        Unit = Math.Sqrt(1.5 / (Order - 1));
    }

    /// <summary>The number of points: 4, 16, 64 or 256.</summary>
    public int Order => 1 << BitsPerSymbol;

    /// <summary>Bits in a label.</summary>
    public int BitsPerSymbol { get; }

    /// <summary>Half the distance between neighbours: each coordinate is an odd multiple of it.</summary>
    internal double Unit { get; }

    /// <summary>The point of a label, whose highest bit is sent first.</summary>
    public Complex this[int label]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)label, (uint)Order, nameof(label));
            return new Complex(Level(label >> 1), Level(label)) * Unit;
        }
    }

    /// <summary>The constellation of 4, 16, 64 or 256 points.</summary>
    public static Constellation Qam(int order) =>
        order is 4 or 16 or 64 or 256
        ? All[int.Log2(order) / 2 - 1]
        : throw InvalidInputException.InSetting(
            nameof(order),
            "--qam",
            $"{order} is not supported; use 4, 16, 64 or 256"
        );

    /// <summary>The bytes that hold so many symbols, the last of them perhaps in part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ByteCount(int symbols) => checked((int)(((long)symbols * BitsPerSymbol + 7) / 8));

    /// <summary>QPSK, 16-QAM, 64-QAM or 256-QAM.</summary>
    public override string ToString() => Order == 4 ? "QPSK" : $"{Order}-QAM";

    private int Level(int everyOtherBit)
    {
        int level = 0;
        for (int k = 0; k < BitsPerSymbol / 2; k++)
        {
            level = (1 - 2 * (everyOtherBit >> 2 * k & 1)) * ((1 << k) - level);
        }

        return level;
    }
}
