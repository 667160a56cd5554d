namespace GhcLink.IO;

/// <summary>The sample bytes of a WAV file, across all its data chunks and any files joined to its end.</summary>
internal sealed class WavReader : ReadOnlyStream
{
    /// <summary>
    /// So many bytes after the last chunk are not a stray tag, but samples that the header leaves out.
    /// </summary>
    private const int MinOverrun = 1 << 16;

    private const int FileHeader = 12;

    private readonly Stream source;
    private readonly string name;
    private readonly Action<string> warn;
    private WavChunks chunks;

    /// <summary>All the remaining samples, once no header says where they end.</summary>
    private Stream? rest;
    private long dataLeft;
    private bool joined;

    public WavReader(Stream source, string name, Action<string> warn)
        : base(source)
    {
        this.source = source;
        this.name = name;
        this.warn = warn;
        var header = new byte[FileHeader];
        source.ReadAtLeast(header, FileHeader, throwOnEndOfStream: false);
        BadInput.ThrowIf(!IsWav(header), name, "is not a WAV file");
        chunks = new WavChunks(header, source, name, warn);
        MostBytes = source.CanSeek ? source.Length - chunks.Position : null;
        Format = chunks.Format;
        Notes = chunks.ReadNotes();
        StartData();
    }

    /// <summary>Called when samples turn out to be missing or are left out.</summary>
    public Action? Damaged { get; init; }

    public WavFormat Format { get; }

    public RecordingNotes Notes { get; }

    /// <summary>It has no more sample bytes than this; null for a pipe.</summary>
    public long? MostBytes { get; }

    public static bool IsWav(ReadOnlySpan<byte> head) =>
        head.Length >= FileHeader && WavChunks.StartsFile(head) && head[8..].StartsWith("WAVE"u8);

    public override int Read(Span<byte> buffer)
    {
        while (dataLeft == 0 && rest is null)
        {
            NextData();
        }

        if (rest is not null)
        {
            return rest.Read(buffer);
        }

        int read = chunks.ReadSamples(buffer[..(int)Math.Min(buffer.Length, dataLeft)]);
        if (read == 0 && !buffer.IsEmpty)
        {
            End($"is truncated, {dataLeft} bytes short of what its header promises; reading what is there");
        }

        dataLeft -= read;
        return read;
    }

    private void StartData()
    {
        dataLeft = chunks.Data.Bytes;
        rest = dataLeft == WavChunks.Unknown ? chunks.Rest([]) : null;
    }

    private void End(string? problem)
    {
        rest = Null;
        if (problem is not null)
        {
            Damaged?.Invoke();
            warn($"{name}: {problem}");
        }
    }

    private void NextData()
    {
        byte[] padding = chunks.Fill(chunks.Data.Padded ? 1 : 0);
        long end = chunks.Position;
        if (chunks.FindData(out byte[] stray))
        {
            StartData();
            return;
        }

        stray = [.. stray, .. chunks.Fill(FileHeader - stray.Length)];
        if (IsWav(stray))
        {
            JoinNextFile(stray);
            return;
        }

        bool followsSamples = chunks.Position - stray.Length == end && !stray.AsSpan().StartsWith("ID3"u8);
        stray = [.. stray, .. chunks.Fill(MinOverrun)];
        if (followsSamples && stray.Length >= MinOverrun)
        {
            warn(
                $"{name}: goes on past the length in its header, as after 4 GiB or a crash; the rest is read as "
                    + "samples too"
            );
            rest = chunks.Rest([.. padding, .. stray]);
            return;
        }

        long unread = stray.Length + source.Skip(long.MaxValue);
        End(
            unread == 0
                ? null
                : $"{unread} bytes after its last chunk were not read; its header may understate the samples"
        );
    }

    private void JoinNextFile(byte[] header)
    {
        try
        {
            chunks = new WavChunks(header, source, name, warn);
        }
        catch (InvalidInputException)
        {
            End("another WAV file follows it, which cannot be read; it and the rest are left out");
            return;
        }

        if (!chunks.Format.Matches(Format))
        {
            End("another WAV file follows it, with another format or rate; it and the rest are left out");
            return;
        }

        if (!joined)
        {
            joined = true;
            warn($"{name}: is several WAV files end to end; their samples are joined, with only the first one's notes");
        }

        StartData();
    }
}
