using System.Buffers.Binary;
using System.Text;

namespace GhcLink.IO;

/// <summary>
/// The sample bytes of a RIFF, RIFX or RF64 file, across all its data chunks. NAudio's reader needs to seek, sees only
/// the last data chunk and takes a streamed file for an empty one, so the chunks are walked here.
/// </summary>
internal sealed class WavReader : ReadOnlyStream
{
    private const int MaxHeaderChunk = 4096,
        MaxNotesChunk = 1 << 20;

    /// <summary>
    /// So many bytes after the last chunk are not a stray tag, but samples that the header leaves out.
    /// </summary>
    private const int LeastOverrun = 1 << 16;
    private const long Unknown = long.MaxValue,
        Wrap = 1L << 32;

    private readonly string name;
    private readonly Action<string> warn;
    private readonly bool bigEndian;
    private readonly long declaredEnd;
    private readonly WavNotes notes = new();
    private readonly HashSet<string> seen = [];
    private Stream source;
    private WavFormat? format;
    private long? rf64DataSize;
    private long position;
    private long dataLeft;
    private bool padded;
    private bool ended;

    public WavReader(Stream source, string name, Action<string> warn)
        : base(source)
    {
        (this.source, this.name, this.warn) = (source, name, warn);
        byte[] header = Fill(12);
        BadInput.ThrowIf(!IsWav(header), name, "is not a WAV file");
        bigEndian = header.AsSpan().StartsWith("RIFX"u8);
        declaredEnd = WavFormat.Number(header.AsSpan(4..8), bigEndian) + 8;
        BadInput.ThrowIf(!FindData(out _), name, "ends before its samples begin: it has no data chunk");
        MostBytes = source.CanSeek ? source.Length - position : null;
        ReadNotesAfterData();
        Notes = notes.ToNotes();
    }

    public WavFormat Format => format!;

    public RecordingNotes Notes { get; }

    /// <summary>It has no more sample bytes than this; null for a pipe.</summary>
    public long? MostBytes { get; }

    public static bool IsWav(ReadOnlySpan<byte> head) =>
        head.Length >= 12
        && Encoding.ASCII.GetString(head[..4]) is "RIFF" or "RIFX" or "RF64" or "BW64"
        && head[8..].StartsWith("WAVE"u8);

    public override int Read(Span<byte> buffer)
    {
        while (dataLeft == 0 && !ended)
        {
            NextData();
        }

        int read = ended ? 0 : source.Read(buffer[..(int)Math.Min(buffer.Length, dataLeft)]);
        if (read == 0 && !ended && !buffer.IsEmpty)
        {
            ended = true;
            if (dataLeft != Unknown)
            {
                warn(
                    $"{name}: is truncated, {dataLeft} bytes short of what its header promises; reading what is there"
                );
            }
        }

        position += read;
        dataLeft -= dataLeft == Unknown ? 0 : read;
        return read;
    }

    private void NextData()
    {
        byte[] padding = Fill(padded ? 1 : 0);
        long end = position;
        if (FindData(out byte[] stray))
        {
            return;
        }

        bool followsSamples = position - stray.Length == end && !stray.AsSpan().StartsWith("ID3"u8);
        stray = [.. stray, .. Fill(LeastOverrun)];
        if (followsSamples && stray.Length >= LeastOverrun)
        {
            warn(
                $"{name}: goes on past the length in its header, as after 4 GiB or a crash; the rest is read as samples too"
            );
            (source, dataLeft) = (new RejoinedStream((byte[])[.. padding, .. stray], source), Unknown);
            return;
        }

        ended = true;
        if (stray.Length + source.Skip(long.MaxValue) is > 0 and long unread)
        {
            warn($"{name}: {unread} bytes after its last chunk were not read; its header may understate the samples");
        }
    }

    /// <summary>An output needs the notes before it starts, and many writers put them last.</summary>
    private void ReadNotesAfterData()
    {
        if (source.CanSeek && dataLeft < source.Length - position)
        {
            (long start, long length, bool wasPadded) = (position, dataLeft, padded);
            source.Position = position += dataLeft + (padded ? 1 : 0);
            FindData(out _);
            (source.Position, position, dataLeft, padded) = (start, start, length, wasPadded);
        }
    }

    /// <summary>Walks to the next data chunk, or gives the bytes that are not a chunk's header.</summary>
    private bool FindData(out byte[] stray)
    {
        while (IsChunk(stray = Fill(8), out string id, out long size))
        {
            if (id == "data")
            {
                BadInput.ThrowIf(format is null, name, "has samples before any format chunk");
                dataLeft = DataSize(size);
                padded = dataLeft % 2 != 0;
                seen.Add(id);
                return true;
            }

            if (id == "fmt ")
            {
                var found = WavFormat.Parse(HeaderChunk(size), bigEndian, name);
                BadInput.ThrowIf(
                    format is not null
                        && (format.Type, format.Channels, format.SampleRate)
                            != (found.Type, found.Channels, found.SampleRate),
                    name,
                    "has two format chunks that disagree"
                );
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
        if (header.Length < 8 || header.AsSpan(..4).ContainsAnyExceptInRange((byte)' ', (byte)'~'))
        {
            (id, size) = ("", 0);
            return false;
        }

        (id, size) = (Encoding.ASCII.GetString(header, 0, 4), WavFormat.Number(header.AsSpan(4..), bigEndian));
        return !seen.Contains("data")
            || seen.Contains(id)
            || id is "fmt " or "id3 "
            || WavNotes.Reads(id)
            || (position + size <= declaredEnd && (!source.CanSeek || position + size <= source.Length))
            || (source.CanSeek && source.Length - position - size is 0 or 1);
    }

    private void OtherChunk(string id, long size)
    {
        bool isNew = seen.Add(id) && !WavNotes.SaysNothing(id),
            tooLate = Notes is not null;
        long end = position + size + size % 2;
        if (WavNotes.Reads(id) && size <= MaxNotesChunk && !tooLate)
        {
            notes.Read(id, Fill((int)size), bigEndian);
        }
        else if (isNew && tooLate)
        {
            warn($"{name}: its chunk {Wording.Quote(id)} comes after the samples, too late for an output to keep it");
        }
        else if (isNew)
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

    /// <summary>Fewer bytes only at the end of the file.</summary>
    private byte[] Fill(int count)
    {
        var bytes = new byte[count];
        int read = source.ReadAtLeast(bytes, count, throwOnEndOfStream: false);
        position += read;
        return read == count ? bytes : bytes[..read];
    }
}
