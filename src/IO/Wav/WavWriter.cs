namespace GhcLink.IO;

/// <summary>
/// Writes a WAV file whose header first says "to the end", so that a pipe's reader, or anyone after a kill, can play
/// it. A file that is closed gets its true sizes, as RF64 past 4 GiB.
/// </summary>
internal sealed class WavWriter : IByteSink
{
    /// <summary>What sox writes for a length that it does not know yet.</summary>
    private const long OpenEnded = 0x7FFF_F000;

    /// <summary>sox tells a pipe's type from its first read, and a bare header is too short for that.</summary>
    private const int FirstWrite = 512;

    private readonly AutoFlushBuffer output;
    private readonly WavHeader header;
    private List<byte>? held;
    private long length;
    private bool disposed;

    /// <param name="stream">The file or pipe.</param>
    /// <param name="format">The samples' format.</param>
    /// <param name="canRewrite">False for a pipe.</param>
    /// <param name="notes">What to say about the samples.</param>
    /// <param name="mostBytes">A bound on them, if one is known; a small file then gets the plainest header.</param>
    public WavWriter(Stream stream, WavFormat format, bool canRewrite, RecordingNotes notes, double? mostBytes)
    {
        output = new AutoFlushBuffer(stream);
        header = new WavHeader(format, notes, IsFinal: !canRewrite, MayGrowLarge: canRewrite && !(mostBytes < 4e9));
        held = [.. header.For(OpenEnded - OpenEnded % format.BlockSize, complete: false)];
        if (canRewrite)
        {
            ReleaseHeld();
        }
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        length += bytes.Length;
        if (held is null)
        {
            output.Write(bytes);
            return;
        }

        held.AddRange(bytes);
        if (held.Count >= FirstWrite)
        {
            ReleaseHeld();
        }
    }

    public void Dispose()
    {
        using (output)
        {
            ReleaseHeld();
            if (!header.IsFinal && !disposed)
            {
                disposed = true;
                output.Write([.. new byte[length % 2], .. header.Trailer]);
                output.WithStream(stream =>
                {
                    stream.Position = 0;
                    stream.Write(header.For(length, complete: true));
                });
            }
        }
    }

    private void ReleaseHeld()
    {
        if (held is not null)
        {
            byte[] start = [.. held];
            held = null;
            output.WithStream(stream => stream.Write(start));
        }
    }
}
