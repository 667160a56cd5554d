namespace GhcLink.IO;

/// <summary>An open file and its length, which is <see cref="long.MaxValue"/> for a pipe.</summary>
internal readonly record struct SizedStream(Stream Bytes, long Length)
{
    public static SizedStream Of(FileStream file) => new(file, file.CanSeek ? file.Length : long.MaxValue);

    /// <summary>The next <paramref name="length"/> bytes of a stream. The result owns that stream.</summary>
    public static SizedStream Part(Stream whole, long length) => new(new Limited(whole, length), length);

    private sealed class Limited(Stream whole, long left) : ReadOnlyStream(whole)
    {
        public override int Read(Span<byte> buffer)
        {
            int read = left == 0 ? 0 : whole.Read(buffer[..(int)Math.Min(buffer.Length, left)]);
            left -= read;
            return read;
        }
    }
}
