using System.Buffers.Binary;
using System.Text;

namespace GhcLink.IO;

/// <summary>
/// A file inside a tar archive. Its length is what the header claims, which a cut archive may not hold.
/// </summary>
internal sealed record TarMember(string Name, long Offset, long Length);

/// <summary>
/// Lists a tar archive's files. The runtime's TarReader allocates whatever size a damaged extended header names.
/// </summary>
internal static class TarIndex
{
    private const int Block = 512,
        MaxExtendedHeader = 1 << 16,
        MaxMembers = 100_000;

    /// <summary>
    /// Stops at the end of the archive or at the first damage. Names are given without their folders.
    /// </summary>
    public static List<TarMember> Read(Stream archive, string place)
    {
        List<TarMember> members = [];
        var header = new byte[Block];
        (string? Name, long? Size) extended = default;
        while (
            archive.ReadAtLeast(header, Block, throwOnEndOfStream: false) == Block
            && IsIntact(header)
            && Number(header.AsSpan(124, 12)) is long size
        )
        {
            (long offset, char type) = (archive.Position, (char)header[156]);
            if (type is 'x' or 'L')
            {
                BadInput.ThrowIf(
                    size > MaxExtendedHeader,
                    place,
                    $"has an extended header of {size} bytes, and the limit is {MaxExtendedHeader}"
                );
                var bytes = new byte[size];
                archive.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
                string text = Text(bytes);
                extended =
                    type == 'L'
                        ? (text, null)
                        : (
                            Pax(text, "path"),
                            long.TryParse(Pax(text, "size"), out long large) && large is >= 0 and < 1L << 60
                                ? large
                                : null
                        );
            }
            else
            {
                size = extended.Size ?? size;
                if (type is '0' or '\0')
                {
                    members.Add(
                        new TarMember((extended.Name ?? Text(header.AsSpan(0, 100))).Split('/')[^1], offset, size)
                    );
                    BadInput.ThrowIf(members.Count > MaxMembers, place, $"holds more than {MaxMembers} files");
                }

                extended = default;
            }

            archive.Position = Math.Min(archive.Length, offset + (size + Block - 1) / Block * Block);
        }

        return members;
    }

    /// <summary>The checksum is the sum of the header's bytes, with its own field counted as spaces.</summary>
    private static bool IsIntact(byte[] header) =>
        Number(header.AsSpan(148, 8))
        == header.Index().Sum(entry => entry.Index is >= 148 and < 156 ? (int)' ' : entry.Item);

    /// <summary>Octal digits, or GNU's binary form for 8 GiB and more.</summary>
    private static long? Number(ReadOnlySpan<byte> field) =>
        field is [0x80, 0, 0, 0, 0, ..] && field.Length == 12 ? BinaryPrimitives.ReadInt64BigEndian(field[4..])
        : Text(field).Trim() is [_, ..] digits && !digits.AsSpan().ContainsAnyExceptInRange('0', '7')
            ? Convert.ToInt64(digits, 8)
        : null;

    private static string Text(ReadOnlySpan<byte> field) => Encoding.UTF8.GetString(field).Split('\0')[0];

    /// <summary>A pax record is a line of "LENGTH KEY=VALUE".</summary>
    private static string? Pax(string records, string key) =>
        records
            .Split('\n')
            .Select(line => line.Split(' ', 2)[^1])
            .FirstOrDefault(record => record.StartsWith(key + "=", StringComparison.Ordinal))
            ?[(key.Length + 1)..];
}
