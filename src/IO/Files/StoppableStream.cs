namespace GhcLink.IO;

/// <summary>A pipe whose reads end when a stop is asked for, even if its writer has gone quiet.</summary>
internal sealed class StoppableStream(Stream pipe, CancellationToken stop) : ReadOnlyStream(pipe)
{
    private readonly byte[] chunk = new byte[1 << 16];

    /// <summary>A read from a pipe cannot be cancelled, so a stop abandons it and counts as the end.</summary>
    public override int Read(Span<byte> buffer)
    {
        try
        {
            Memory<byte> target = chunk.AsMemory(0, Math.Min(chunk.Length, buffer.Length));
            int read = pipe.ReadAsync(target, stop).AsTask().WaitAsync(stop).GetAwaiter().GetResult();
            target.Span[..read].CopyTo(buffer);
            return read;
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return 0;
        }
    }
}
