using System.Buffers.Binary;

namespace GhcLink.IO;

/// <summary>Reads the header that GNU Radio puts before the samples when <c>pass_tags</c> is on.</summary>
internal static class GnuRadioTags
{
    /// <summary>A mark, a version, the stream offset and the number of tags.</summary>
    private const int FixedLength = 2 + 1 + 8 + 8;

    /// <summary>Bytes in each item of the twelve kinds of uniform vector, from u8 to c64.</summary>
    private static ReadOnlySpan<byte> ItemSizes => [1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 8, 16];

    /// <summary>How many items the sender had sent before this message.</summary>
    public static ulong StreamOffset(ReadOnlySpan<byte> header) => BinaryPrimitives.ReadUInt64LittleEndian(header[3..]);

    public static bool HoldsTags(ReadOnlySpan<byte> header) => header.Length > FixedLength;

    /// <summary>0 for bare samples. They would have to match some seven bytes to pass for a header.</summary>
    public static int HeaderLength(ReadOnlySpan<byte> message, string place)
    {
        if (
            message.Length < FixedLength
            || message is not [0xF0, 0x5F, 1, ..]
            || BinaryPrimitives.ReadUInt64LittleEndian(message[11..]) > uint.MaxValue
        )
        {
            return 0;
        }

        long at = FixedLength;
        for (uint tags = BinaryPrimitives.ReadUInt32LittleEndian(message[11..]); tags > 0; tags--)
        {
            // An offset, then the key, the value and the source, each a serialised PMT that may hold others.
            at += 8;
            for (long pending = 3; pending > 0; pending--)
            {
                (long length, long children) = at < message.Length ? Pmt(message[(int)at..]) : default;
                if (length == 0 || (at += length) > message.Length)
                {
                    throw new InvalidInputException(
                        place,
                        "sent GNU Radio tags that are damaged or of an unknown type; turn pass_tags off"
                    );
                }

                pending += children;
            }
        }

        return (int)at;
    }

    /// <summary>
    /// The bytes of one value without those that it holds, and how many it holds. A length of 0 is an error.
    /// </summary>
    private static (long Length, long Children) Pmt(ReadOnlySpan<byte> value) =>
        value switch
        {
            [0x00 or 0x01 or 0x06, ..] => (1, 0), // true, false, nil
            [0x02, _, _, ..] => (3 + BinaryPrimitives.ReadUInt16BigEndian(value[1..]), 0), // symbol
            [0x03, ..] => (5, 0), // int32
            [0x04 or 0x0B or 0x0D, ..] => (9, 0), // double, uint64, int64
            [0x05, ..] => (17, 0), // complex
            [0x07 or 0x09, ..] => (1, 2), // pair, dictionary
            [0x08 or 0x0C, _, _, _, _, ..] => (5, BinaryPrimitives.ReadUInt32BigEndian(value[1..])), // vector, tuple
            [0x0A, < 12 and byte kind, _, _, _, _, byte padding, ..] => (
                7 + padding + (long)BinaryPrimitives.ReadUInt32BigEndian(value[2..]) * ItemSizes[kind],
                0
            ),
            _ => default,
        };
}
