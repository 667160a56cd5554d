namespace GhcLink.IO;

/// <summary>Puts back the bytes that were read to see what a stream holds.</summary>
internal sealed class PrefixedStream(ReadOnlyMemory<byte> head, Stream tail) : ReadOnlyStream(tail)
{
    public override int Read(Span<byte> buffer) =>
        head.MoveTo(buffer) is > 0 and int count ? count : tail.Read(buffer);
}
