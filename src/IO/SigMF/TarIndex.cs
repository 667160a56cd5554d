using System.Buffers.Binary;
using System.Text;

namespace GhcLink.IO;

/// <summary>A file inside a tar archive, with the length that is really there.</summary>
internal sealed record TarMember(string Name, long Offset, long Length)
{
    /// <summary>For a hard link, the earlier file whose bytes it shares.</summary>
    public string? LinksTo { get; init; }

    /// <summary>Why its bytes are not simply the file's; null if they are.</summary>
    public string? Problem { get; init; }

    /// <summary>The same for all the files of one archive, where several were joined end to end.</summary>
    public int Archive { get; init; }
}

/// <summary>
/// Lists a tar archive's files. The runtime's TarReader allocates whatever size a damaged extended header names.
/// </summary>
internal static class TarIndex
{
    private const int Block = 512,
        MaxExtendedHeader = 1 << 16,
        MaxMembers = 100_000;

    /// <summary>
    /// Reads forwards only, past any end marks, to the end or to the first damage, which it warns of.
    /// </summary>
    public static List<TarMember> Read(Stream archive, string place, Action<string> warn)
    {
        List<TarMember> members = [];
        var header = new byte[Block];
        Dictionary<string, string> extended = [];
        int endMarks = 0;
        for (
            long offset = Block;
            archive.ReadAtLeast(header, Block, throwOnEndOfStream: false) is > 0 and int read;
            offset += Block
        )
        {
            if (members.Count > 0 && !header.AsSpan(0, read).ContainsAnyExcept((byte)0))
            {
                endMarks++;
                continue;
            }

            if (!IsHeader(header.AsSpan(0, read)) || Number(header.AsSpan(124, 12)) is not long size)
            {
                if (members.Count > 0)
                {
                    warn($"{place}: is damaged after {Wording.Quote(members[^1].Name)}; what follows is left out");
                }

                break;
            }

            char type = (char)header[156];
            if (type is 'x' or 'L' or 'K')
            {
                ReadExtended(archive, size, type, extended, place);
            }
            else
            {
                size =
                    long.TryParse(extended.GetValueOrDefault("size"), out long large) && large is >= 0 and < 1L << 60
                        ? large
                        : size;
                TarMember member = Member(header, extended, offset, archive.Skip(size)) with { Archive = endMarks };
                if (member.Length < size)
                {
                    warn($"{place}: is truncated inside {Wording.Quote(member.Name)}; reading what is there");
                }

                members.AddRange(type is '0' or '\0' or '7' or '1' or '2' or 'S' ? [member] : []);
                BadInput.ThrowIf(members.Count > MaxMembers, place, $"holds more than {MaxMembers} files");
                extended.Clear();
            }

            offset += size + archive.Skip(-size & (Block - 1));
        }

        return members;
    }

    /// <summary>The checksum is the sum of the header's bytes, with its own field counted as spaces.</summary>
    public static bool IsHeader(ReadOnlySpan<byte> header) =>
        header.Length >= Block
        && Number(header[148..156])
            == header[..Block].ToArray().Index().Sum(entry => entry.Index is >= 148 and < 156 ? (int)' ' : entry.Item);

    private static TarMember Member(byte[] header, Dictionary<string, string> extended, long offset, long length)
    {
        // POSIX keeps a long name's folders apart; GNU uses that field for other things.
        string folders = header.AsSpan(257).StartsWith("ustar\0"u8) ? Text(header.AsSpan(345, 155)) : "",
            name = (folders.Length > 0 ? folders + "/" : "") + Text(header.AsSpan(0, 100));
        bool sparse =
            header[156] == 'S' || extended.Keys.Any(key => key.StartsWith("GNU.sparse.", StringComparison.Ordinal));
        return new TarMember(
            extended.GetValueOrDefault("GNU.sparse.name") ?? extended.GetValueOrDefault("path") ?? name,
            offset,
            length
        )
        {
            LinksTo =
                header[156] == '1' ? extended.GetValueOrDefault("linkpath") ?? Text(header.AsSpan(157, 100)) : null,
            Problem =
                sparse ? "is stored as a sparse file"
                : header[156] is (byte)'1' or (byte)'2' ? "is only a link to another file"
                : null,
        };
    }

    /// <summary>GNU's long name or link, or pax records, each a line of "LENGTH KEY=VALUE".</summary>
    private static void ReadExtended(
        Stream archive,
        long size,
        char type,
        Dictionary<string, string> extended,
        string place
    )
    {
        BadInput.ThrowIf(
            size > MaxExtendedHeader,
            place,
            $"has an extended header of {size} bytes, and the limit is {MaxExtendedHeader}"
        );
        var bytes = new byte[size];
        archive.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        if (type != 'x')
        {
            extended[type == 'L' ? "path" : "linkpath"] = Text(bytes);
            return;
        }

        foreach (string line in Encoding.UTF8.GetString(bytes).Split('\n'))
        {
            if (line.Split(' ', 2)[^1].Split('=', 2) is [string key, string value])
            {
                extended[key] = value;
            }
        }
    }

    /// <summary>Octal digits, or GNU's binary form for 8 GiB and more.</summary>
    private static long? Number(ReadOnlySpan<byte> field) =>
        field is [0x80, 0, 0, 0, 0, ..] && field.Length == 12 ? BinaryPrimitives.ReadInt64BigEndian(field[4..])
        : Text(field).Trim() is [_, ..] digits && !digits.AsSpan().ContainsAnyExceptInRange('0', '7')
            ? Convert.ToInt64(digits, 8)
        : null;

    private static string Text(ReadOnlySpan<byte> field) => Encoding.UTF8.GetString(field).Split('\0')[0];
}
