namespace GhcLink.IO;

/// <summary>Bytes that any thread may read at any position.</summary>
internal interface ITraceBytes
{
    void Read(long position, Span<byte> buffer);
}
