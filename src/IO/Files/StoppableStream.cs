namespace GhcLink.IO;

/// <summary>A pipe whose reads end when a stop is asked for, even if its writer has gone quiet.</summary>
internal sealed class StoppableStream(Stream pipe, CancellationToken stop) : ReadOnlyStream(pipe)
{
    private readonly byte[] chunk = new byte[1 << 16];

    public override int Read(Span<byte> buffer)
    {
        int read = pipe.ReadUnlessStopped(chunk.AsMemory(0, Math.Min(chunk.Length, buffer.Length)), stop);
        chunk.AsSpan(0, read).CopyTo(buffer);
        return read;
    }
}
