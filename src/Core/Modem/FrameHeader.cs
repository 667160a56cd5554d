using System.Buffers.Binary;
using System.Numerics;

namespace GhcLink;

/// <summary>Everything that a modem's receiver must know to decode the slot that follows.</summary>
public readonly record struct FrameHeader
{
    /// <summary>The highest <see cref="MaxTransmissions"/>.</summary>
    public const int MostTransmissions = 8;

    /// <summary>The highest <see cref="Delay"/>.</summary>
    public const int LongestDelay = 256;

    internal const int Bits = 88,
        Bytes = Bits / 8;

    /// <summary>It picks base graph 2, which has the lowest rates.</summary>
    internal const double CodeRate = 0.1;

    private const int Version = 1;

    /// <summary>A name's place is its number on the air, so this list can only grow.</summary>
    private static readonly string[] Names =
    [
        "none", "ghc-real", "ghc-complex", "ghc-real-literal", "ghc-complex-literal", "hadamard", "dft", "dfrst",
        "diagonal", "lte", "nr",
    ];

    /// <summary>The codebooks that a header can name.</summary>
    public static IReadOnlyList<string> Codebooks { get; } = Array.AsReadOnly(Names);

    /// <summary>The sequence number, from 0 to 2^37 − 1.</summary>
    public required long Frame { get; init; }

    /// <summary>Transmit antennas: 1, 2, 4 or 8.</summary>
    public required int Antennas { get; init; }

    /// <summary>One of <see cref="Codebooks"/>, at unit power.</summary>
    public required string Codebook { get; init; }

    /// <summary>Its entry, for the whole band.</summary>
    public required int Precoder { get; init; }

    /// <summary>1 or 2.</summary>
    public required int McsTable { get; init; }

    /// <summary>Its row.</summary>
    public required int Mcs { get; init; }

    /// <summary>The payload's bytes in the block. An idle frame has none.</summary>
    public required int Length { get; init; }

    /// <summary>Whether the block is an empty one that comes after the whole payload.</summary>
    public required bool IsEnd { get; init; }

    /// <summary>Which transmission of the block this is, from 1.</summary>
    public required int Transmission { get; init; }

    /// <summary>The most that it will have.</summary>
    public required int MaxTransmissions { get; init; }

    /// <summary>Frames from one transmission of a block to the next, and from a report to its use, from 1.</summary>
    public required int Delay { get; init; }

    /// <summary>The frame of the block's first transmission, which names the block.</summary>
    public long FirstFrame => Frame - (Transmission - 1) * Delay;

    /// <summary>Null if it is of another version of the format, or makes no sense.</summary>
    internal static FrameHeader? Unpack(ReadOnlySpan<byte> bytes)
    {
        Span<byte> wide = stackalloc byte[16];
        bytes[..Bytes].CopyTo(wide);
        UInt128 rest = BinaryPrimitives.ReadUInt128BigEndian(wide);
        long Take(int bits)
        {
            long value = (long)(rest >> 128 - bits);
            rest <<= bits;
            return value;
        }

        long version = Take(2);
        var header = new FrameHeader
        {
            Frame = Take(37),
            Antennas = 1 << (int)Take(2),
            Codebook = Take(4) is var name && name < Names.Length ? Names[name] : "",
            Precoder = (int)Take(6),
            McsTable = (int)Take(1) + 1,
            Mcs = (int)Take(5),
            Length = (int)Take(16),
            IsEnd = Take(1) == 1,
            Transmission = (int)Take(3) + 1,
            MaxTransmissions = (int)Take(3) + 1,
            Delay = (int)Take(8) + 1,
        };
        bool makesSense = header is { Codebook: not "", FirstFrame: >= 0 } and not { IsEnd: true, Length: > 0 };
        return version == Version && makesSense && header.Transmission <= header.MaxTransmissions ? header : null;
    }

    /// <summary>Writes the fields in their order, highest bit first.</summary>
    internal void Pack(Span<byte> bytes)
    {
        UInt128 packed = 0;
        void Put(long value, int bits, string name) =>
            packed = value >> bits == 0
                ? packed << bits | (ulong)value
                : throw new ArgumentOutOfRangeException(name, "A header cannot hold this value.");

        Put(Version, 2, nameof(Version));
        Put(Frame, 37, nameof(Frame));
        Put(BitOperations.IsPow2(Antennas) ? BitOperations.Log2((uint)Antennas) : -1, 2, nameof(Antennas));
        Put(Array.IndexOf(Names, Codebook), 4, nameof(Codebook));
        Put(Precoder, 6, nameof(Precoder));
        Put(McsTable - 1, 1, nameof(McsTable));
        Put(Mcs, 5, nameof(Mcs));
        Put(Length, 16, nameof(Length));
        Put(IsEnd ? 1 : 0, 1, nameof(IsEnd));
        Put(Transmission - 1, 3, nameof(Transmission));
        Put(MaxTransmissions - 1, 3, nameof(MaxTransmissions));
        Put(Delay - 1, 8, nameof(Delay));
        Span<byte> wide = stackalloc byte[16];
        BinaryPrimitives.WriteUInt128BigEndian(wide, packed << 128 - Bits);
        wide[..Bytes].CopyTo(bytes);
    }
}
