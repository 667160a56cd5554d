namespace GhcLink.IO;

/// <summary>Bytes that stay on disk. The file is opened for each read, so that nothing needs disposing.</summary>
/// <param name="Path">The file.</param>
/// <param name="Offset">Where in it the bytes start.</param>
internal sealed record FileBytes(string Path, long Offset = 0) : ITraceBytes
{
    /// <summary>Stretches to pass over, each with the count of wanted bytes before it, in order.</summary>
    public IReadOnlyList<(long At, long Bytes)> Gaps { get; init; } = [];

    public void Read(long position, Span<byte> buffer)
    {
        using var file = File.OpenHandle(Path, share: FileShare.ReadWrite);
        long skipped = Offset;
        int gap = 0;
        while (!buffer.IsEmpty)
        {
            while (gap < Gaps.Count && Gaps[gap].At <= position)
            {
                skipped += Gaps[gap++].Bytes;
            }

            int count = gap < Gaps.Count ? (int)Math.Min(buffer.Length, Gaps[gap].At - position) : buffer.Length,
                read = RandomAccess.Read(file, buffer[..count], skipped + position);
            position += read > 0 ? read : throw new IOException($"{Path}: the trace has become shorter while in use");
            buffer = buffer[read..];
        }
    }
}
