using System.Buffers.Binary;
using System.Text;

namespace GhcLink.IO;

/// <summary>
/// Walks the chunks of one RIFF, RIFX or RF64 file. NAudio's reader needs to seek, sees only the last data chunk and
/// takes a streamed file for an empty one.
/// </summary>
internal sealed class WavChunks
{
    public const long Unknown = long.MaxValue;

    private const int MaxHeaderChunk = 4096;
    private const long Wrap = 1L << 32;

    private readonly Stream source;
    private readonly string name;
    private readonly Action<string> warn;
    private readonly bool bigEndian;
    private readonly WavNotes notes = new();
    private readonly HashSet<string> seen = [];
    private readonly HashSet<string> late = [];
    private WavFormat? format;
    private long? rf64DataSize;
    private long? notesEnd;
    private long declaredEnd;
    private long position;

    /// <summary>Walks to the first samples of the file whose first 12 bytes have just been read.</summary>
    public WavChunks(byte[] header, Stream source, string name, Action<string> warn)
    {
        this.source = source;
        this.name = name;
        this.warn = warn;
        position = source.CanSeek ? source.Position : header.Length;
        bigEndian = header.AsSpan().StartsWith("RIFX"u8);
        declaredEnd = position - 4 + WavFormat.Number(header.AsSpan(4..8), bigEndian);
        BadInput.ThrowIf(!FindData(out _), name, "ends before its samples begin: it has no data chunk");
    }

    public WavFormat Format => format!;

    /// <summary>The latest data chunk's length, which may be unknown, and whether a pad byte follows it.</summary>
    public (long Bytes, bool Padded) Data { get; private set; }

    public long Position => position;

    public static bool StartsFile(ReadOnlySpan<byte> header) =>
        Encoding.ASCII.GetString(header[..4]) is "RIFF" or "RIFX" or "RF64" or "BW64";

    /// <summary>Looks past the samples too: many writers put notes last, and an output needs them first.</summary>
    public RecordingNotes ReadNotes()
    {
        long start = position;
        (long Bytes, bool Padded) first = Data;
        if (source.CanSeek && first.Bytes < source.Length - position)
        {
            source.Position = position += first.Bytes + (first.Padded ? 1 : 0);
            FindData(out _);
            source.Position = start;
        }

        notesEnd = position;
        position = start;
        Data = first;
        return notes.ToNotes(Format.SampleRate, first.Bytes / Format.BlockSize);
    }

    public int ReadSamples(Span<byte> buffer)
    {
        int read = source.Read(buffer);
        position += read;
        return read;
    }

    /// <summary>The bytes given and all that follow them, as samples.</summary>
    public Stream Rest(byte[] start) =>
        start.Length == 0 && source.CanSeek
            ? source
            : new WavTrailer(new PrefixedStream(start, source), bigEndian, name, warn);

    /// <summary>Fewer bytes only at the end of the file.</summary>
    public byte[] Fill(int count)
    {
        byte[] bytes = source.ReadUpTo(count);
        position += bytes.Length;
        return bytes;
    }

    /// <summary>Walks to the next data chunk, or gives the bytes that are not a chunk's header.</summary>
    public bool FindData(out byte[] stray)
    {
        while (IsChunk(stray = Fill(8), out string id, out long size))
        {
            if (id == "data")
            {
                BadInput.ThrowIf(format is null, name, "has samples before any format chunk");
                Data = DataSize(size) is not Unknown and long known ? (known, known % 2 != 0) : UpToTrailer();
                seen.Add(id);
                return true;
            }

            if (id == "fmt ")
            {
                var found = WavFormat.Parse(HeaderChunk(size), bigEndian, name);
                BadInput.ThrowIf(format?.Matches(found) == false, name, "has two format chunks that disagree");
                format = found;
            }
            else if (id == "ds64")
            {
                rf64DataSize = HeaderChunk(size) is { Length: >= 16 } sizes
                    ? BinaryPrimitives.ReadInt64LittleEndian(sizes.AsSpan(8))
                    : null;
            }
            else
            {
                OtherChunk(id, size);
            }
        }

        return false;
    }

    /// <summary>
    /// Live writers leave the RIFF size wrong, so it cannot end the walk. But samples can look like a header, so after
    /// them an unknown chunk must also lie within that size, or end with the file.
    /// </summary>
    private bool IsChunk(byte[] header, out string id, out long size)
    {
        if (
            header.Length < 8
            || header.AsSpan(..4).ContainsAnyExceptInRange((byte)' ', (byte)'~')
            || StartsFile(header)
        )
        {
            id = "";
            size = 0;
            return false;
        }

        id = Encoding.ASCII.GetString(header, 0, 4);
        size = WavFormat.Number(header.AsSpan(4..), bigEndian);
        return !seen.Contains("data")
            || seen.Contains(id)
            || id is "fmt " or "id3 "
            || WavNotes.Reads(id)
            || (position + size <= declaredEnd && (!source.CanSeek || position + size <= source.Length))
            || (source.CanSeek && source.Length - position - size is 0 or 1);
    }

    private void OtherChunk(string id, long size)
    {
        bool isNew = seen.Add(id),
            tooLate = notesEnd is not null;
        long end = position + size + size % 2;
        if (tooLate)
        {
            if (position > notesEnd && (isNew || WavNotes.Reads(id)) && late.Add(id))
            {
                WavTrailer.WarnTooLate(id, name, warn);
            }
        }
        else if (WavNotes.Reads(id) && size <= WavNotes.MaxChunk)
        {
            notes.Read(id, Fill((int)size), bigEndian);
        }
        else if (!WavNotes.CanBeDropped(id))
        {
            notes.Lose(id);
        }

        position += source.Skip(end - position);
        if (position < end - 1 && tooLate)
        {
            warn($"{name}: is truncated inside its chunk {Wording.Quote(id)}, so later samples may be missing");
        }
    }

    /// <summary>
    /// Writers that stream, or were interrupted, leave 0, all ones, or about 2^31 where the size belongs. Others let
    /// both sizes wrap round at 4 GiB, which the file's length shows.
    /// </summary>
    private long DataSize(long size) =>
        size switch
        {
            uint.MaxValue => rf64DataSize > 0 ? rf64DataSize.Value : Unknown,
            _ when source.CanSeek
                    && source.Length - position - size >= Wrap
                    && (source.Length - declaredEnd) % Wrap == 0 => size
                + (source.Length - position - size) / Wrap * Wrap,
            0 => declaredEnd > position && declaredEnd < int.MaxValue - 0x2000 ? 0 : Unknown,
            >= int.MaxValue - 0x2000
            and <= int.MaxValue + 1L
                when !source.CanSeek || source.Length != declaredEnd || position + size > declaredEnd => Unknown,
            _ => size,
        };

    private byte[] HeaderChunk(long size)
    {
        BadInput.ThrowIf(
            size > MaxHeaderChunk,
            name,
            $"has a header chunk of {size} bytes, and the limit is {MaxHeaderChunk}"
        );
        byte[] chunk = Fill((int)(size + size % 2));
        BadInput.ThrowIf(chunk.Length < size, name, "ends inside its header");
        return chunk;
    }

    /// <summary>Samples of unknown length end with the file, or where the chunks that end it begin.</summary>
    private (long, bool) UpToTrailer()
    {
        if (!source.CanSeek || WavTrailer.LengthIn(source, bigEndian) is not (> 0 and int trailer))
        {
            return (Unknown, false);
        }

        declaredEnd = source.Length;
        long bytes = source.Length - trailer - position;
        return bytes % 2 == 0 && bytes % Format.BlockSize == 1 ? (bytes - 1, true) : (bytes, false);
    }
}
