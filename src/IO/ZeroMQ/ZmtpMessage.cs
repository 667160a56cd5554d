namespace GhcLink.IO;

/// <summary>The parts of one received message, in a buffer that the next message reuses.</summary>
internal sealed class ZmtpMessage(int maxBytes)
{
    private const int MaxParts = 1 << 16;

    private readonly List<Range> parts = [];
    private byte[] buffer = new byte[256];
    private int length;

    public int Count => parts.Count;

    public ReadOnlyMemory<byte> this[int part] => buffer.AsMemory(parts[part]);

    public void Clear()
    {
        parts.Clear();
        length = 0;
    }

    /// <summary>The buffer grows with the bytes that have arrived, never with the length that a peer claims.</summary>
    public void ReadPart(ulong claimed, Action<Span<byte>> readExactly)
    {
        if (claimed > (ulong)(maxBytes - length))
        {
            string limit = maxBytes >= 1 << 20 ? $"{maxBytes >> 20} MiB" : $"{maxBytes >> 10} KiB";
            throw new ZmtpException(
                ZmtpException.Oversize,
                $"the peer sent a message of at least {(UInt128)claimed + (uint)length} bytes, and the limit is {limit}"
            );
        }

        if (Count == MaxParts)
        {
            throw new ZmtpException(ZmtpException.Oversize, $"the peer sent a message of over {MaxParts} parts");
        }

        (int start, int end) = (length, length + (int)claimed);
        while (length < end)
        {
            if (length == buffer.Length)
            {
                Array.Resize(ref buffer, Math.Min(2 * length, maxBytes));
            }

            int reached = Math.Min(end, buffer.Length);
            readExactly(buffer.AsSpan(length..reached));
            length = reached;
        }

        parts.Add(start..end);
    }
}
