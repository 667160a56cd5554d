namespace GhcLink.IO;

internal static class StreamSkipping
{
    /// <summary>Passes over bytes of any stream in constant memory, and says how many there were.</summary>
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
