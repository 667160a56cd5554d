namespace GhcLink.IO;

internal static class StreamExtensions
{
    /// <summary>Gives fewer bytes only at the end of the stream.</summary>
    public static byte[] ReadUpTo(this Stream stream, int count)
    {
        var bytes = new byte[count];
        int read = stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false);
        return read == count ? bytes : bytes[..read];
    }

    /// <summary>Moves as many bytes as fit from the start of <paramref name="unread"/>, and says how many.</summary>
    public static int MoveTo(this ref ReadOnlyMemory<byte> unread, Span<byte> buffer)
    {
        int count = Math.Min(unread.Length, buffer.Length);
        unread.Span[..count].CopyTo(buffer);
        unread = unread[count..];
        return count;
    }

    /// <summary>Skips bytes of any stream in constant memory, and says how many there were.</summary>
    public static long Skip(this Stream stream, long count)
    {
        if (stream.CanSeek)
        {
            count = Math.Clamp(stream.Length - stream.Position, 0, count);
            stream.Position += count;
            return count;
        }

        Span<byte> chunk = stackalloc byte[8192];
        long skipped = 0;
        while (
            skipped < count && stream.Read(chunk[..(int)Math.Min(chunk.Length, count - skipped)]) is > 0 and int read
        )
        {
            skipped += read;
        }

        return skipped;
    }
}
