namespace GhcLink.IO;

/// <summary>
/// Gives only whole samples, however its source is chunked, with their numbers turned little-endian. A buffer to read
/// into must hold at least one sample.
/// </summary>
internal sealed class WholeBlockStream(
    Stream source,
    NumberType type,
    int numbersPerBlock,
    string name,
    Action<string> warn
) : ReadOnlyStream(source)
{
    private readonly byte[] partial = new byte[type.Bytes * numbersPerBlock];
    private int partialLength;

    public int BlockSize => partial.Length;

    public override int Read(Span<byte> buffer)
    {
        int length = partialLength;
        partial.AsSpan(0, length).CopyTo(buffer);
        while (length < BlockSize)
        {
            int read = source.Read(buffer[length..]);
            if (read == 0)
            {
                if (length > 0)
                {
                    warn($"{name}: ends {length} of {BlockSize} bytes into a sample, which is left out");
                }

                return partialLength = 0;
            }

            length += read;
        }

        partialLength = length % BlockSize;
        length -= partialLength;
        buffer.Slice(length, partialLength).CopyTo(partial);
        type.MakeLittleEndian(buffer[..length]);
        return length;
    }
}
