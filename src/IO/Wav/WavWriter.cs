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

    private readonly TimelyBuffer output;
    private readonly WavFormat format;
    private readonly bool canRewrite;
    private List<byte>? held;
    private long length;
    private bool disposed;

    public WavWriter(Stream stream, WavFormat format, bool canRewrite)
    {
        (output, this.format, this.canRewrite) = (new TimelyBuffer(stream), format, canRewrite);
        held = [.. Header(format, OpenEnded - OpenEnded % format.BlockSize)];
        if (canRewrite)
        {
            ReleaseHeld();
        }
    }

    public static byte[] Header(WavFormat format, long dataSize)
    {
        const int SizesChunk = 28;
        using var formatChunk = new MemoryStream();
        format.Serialize(new BinaryWriter(formatChunk));
        long riffSize = 4 + (8 + SizesChunk) + (4 + formatChunk.Length) + (8 + dataSize + dataSize % 2);
        bool large = riffSize >= uint.MaxValue;

        using var header = new MemoryStream();
        using var writer = new BinaryWriter(header);
        writer.Write(large ? "RF64"u8 : "RIFF"u8);
        writer.Write(large ? uint.MaxValue : (uint)riffSize);

        // Readers skip a JUNK chunk, which keeps the place for RF64's sizes.
        writer.Write(large ? "WAVEds64"u8 : "WAVEJUNK"u8);
        writer.Write(SizesChunk);
        Array.ForEach([riffSize, dataSize, dataSize / format.BlockSize], size => writer.Write(large ? size : 0));
        writer.Write(0);
        writer.Write("fmt "u8);
        writer.Write(formatChunk.ToArray());
        writer.Write("data"u8);
        writer.Write(large ? uint.MaxValue : (uint)dataSize);
        return header.ToArray();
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
            if (canRewrite && !disposed)
            {
                disposed = true;
                output.Write(length % 2 == 0 ? [] : [0]);
                output.WithStream(stream =>
                {
                    stream.Position = 0;
                    stream.Write(Header(format, length));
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
