namespace GhcLink.IO;

/// <summary>Puts back the bytes that were read to see what a stream holds.</summary>
internal sealed class RejoinedStream(ReadOnlyMemory<byte> head, Stream tail) : ReadOnlyStream(tail)
{
    public override int Read(Span<byte> buffer)
    {
        int count = Math.Min(head.Length, buffer.Length);
        head.Span[..count].CopyTo(buffer);
        head = head[count..];
        return count > 0 ? count : tail.Read(buffer);
    }
}
