using System.Buffers;
using System.Text;

namespace GhcLink.IO;

/// <summary>
/// Finds the chunks that follow samples of unknown length: the first has a known name, and the last ends with the file.
/// An instance passes on a pipe's samples, and holds bytes back only while they could be such chunks.
/// </summary>
internal sealed class WavTrailer(Stream pipe, bool bigEndian, string name, Action<string> warn) : ReadOnlyStream(pipe)
{
    private const int Longest = WavNotes.MaxChunk,
        Step = 1 << 16;

    private static readonly byte[][] Names =
    [
        .. "LIST,auxi,id3 ,ID3 ,cue ,bext,iXML,smpl,acid,JUNK,PEAK".Split(',').Select(Encoding.ASCII.GetBytes),
    ];

    private static readonly SearchValues<byte> Initials = SearchValues.Create([.. Names.Select(id => id[0])]);

    private readonly byte[] held = new byte[Longest + Step];
    private int start;
    private int samplesEnd;
    private int end;
    private bool ended;

    /// <summary>The length of the chunks that end a file, after its position; 0 if there are none.</summary>
    public static int LengthIn(Stream file, bool bigEndian)
    {
        long position = file.Position;
        file.Position = Math.Max(position, file.Length - Longest);
        byte[] tail = file.ReadUpTo((int)Math.Clamp(file.Length - position, 0, Longest));
        file.Position = position;
        return tail.Length - Find(tail, bigEndian, isWhole: true);
    }

    public static void WarnTooLate(string chunk, string name, Action<string> warn)
    {
        if (!WavNotes.CanBeDropped(chunk))
        {
            warn(
                $"{name}: its chunk {Wording.Quote(chunk)} comes after the samples, too late for an output to keep it"
            );
        }
    }

    public override int Read(Span<byte> buffer)
    {
        while (start == samplesEnd && !ended)
        {
            held.AsSpan(start..end).CopyTo(held);
            (start, end) = (0, end - start);
            int read = pipe.Read(held.AsSpan(end, Step));
            end += read;
            ended = read == 0;
            samplesEnd = Find(held.AsSpan(0, end), bigEndian, isWhole: ended);
            for (long at = samplesEnd; ended && at < end; at += Padded(held.AsSpan((int)at), bigEndian))
            {
                WarnTooLate(Encoding.ASCII.GetString(held, (int)at, 4), name, warn);
            }
        }

        int count = Math.Min(buffer.Length, samplesEnd - start);
        held.AsSpan(start, count).CopyTo(buffer);
        start += count;
        return count;
    }

    /// <summary>Where the chunks begin, or may if more bytes are to come; the length if nowhere.</summary>
    private static int Find(ReadOnlySpan<byte> bytes, bool bigEndian, bool isWhole)
    {
        for (int at = Math.Max(0, bytes.Length - Longest); bytes[at..].IndexOfAny(Initials) is >= 0 and int gap; at++)
        {
            at += gap;
            if (HasKnownName(bytes[at..]) && AreChunks(bytes[at..], bigEndian, isWhole))
            {
                return at;
            }
        }

        return bytes.Length;
    }

    private static bool HasKnownName(ReadOnlySpan<byte> bytes)
    {
        foreach (byte[] id in Names)
        {
            if (id.AsSpan().StartsWith(bytes[..Math.Min(4, bytes.Length)]))
            {
                return true;
            }
        }

        return false;
    }

    private static bool AreChunks(ReadOnlySpan<byte> bytes, bool bigEndian, bool isWhole)
    {
        long at = 0;
        while (at + 8 <= bytes.Length)
        {
            ReadOnlySpan<byte> chunk = bytes[(int)at..];
            if (chunk[..4].ContainsAnyExceptInRange((byte)' ', (byte)'~'))
            {
                return false;
            }

            // Some writers leave out the last chunk's pad byte.
            at += Math.Min(
                Padded(chunk, bigEndian),
                Math.Max(chunk.Length, 8 + WavFormat.Number(chunk[4..8], bigEndian))
            );
        }

        return isWhole ? at == bytes.Length : at <= Longest;
    }

    private static long Padded(ReadOnlySpan<byte> chunk, bool bigEndian) =>
        8 + ((WavFormat.Number(chunk[4..8], bigEndian) + 1) & ~1L);
}
