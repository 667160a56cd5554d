namespace GhcLink.IO;

/// <summary>Bytes kept in memory, since their file is text or compressed and cannot be read from the middle.</summary>
internal sealed class MemoryBytes(string place, long limit = MemoryBytes.MaxBytes) : ITraceBytes
{
    public const long MaxBytes = 2L << 30;

    private const int PageBytes = 1 << 18;

    private readonly List<byte[]> pages = [];

    public long Length { get; private set; }

    /// <summary>The rest of a stream.</summary>
    public static MemoryBytes Of(Stream stream, string place)
    {
        var held = new MemoryBytes(place);
        var chunk = new byte[1 << 16];
        for (int read; (read = stream.Read(chunk)) > 0;)
        {
            held.Append(chunk.AsSpan(0, read));
        }

        return held;
    }

    public void Append(ReadOnlySpan<byte> bytes)
    {
        if (Length + bytes.Length > limit)
        {
            throw new InvalidInputException(
                place,
                $"has over {limit >> 20} MiB of gains, the most that is held in memory for a text or compressed "
                    + "trace; save it as .npy, .cf32 or uncompressed SigMF, which may have any length"
            );
        }

        while (!bytes.IsEmpty)
        {
            int used = (int)(Length % PageBytes),
                count = Math.Min(bytes.Length, PageBytes - used);
            if (used == 0)
            {
                pages.Add(new byte[PageBytes]);
            }

            bytes[..count].CopyTo(pages[^1].AsSpan(used));
            bytes = bytes[count..];
            Length += count;
        }
    }

    public void Read(long position, Span<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            (long page, long start) = Math.DivRem(position, PageBytes);
            int count = Math.Min(buffer.Length, PageBytes - (int)start);
            pages[(int)page].AsSpan((int)start, count).CopyTo(buffer);
            buffer = buffer[count..];
            position += count;
        }
    }
}
