namespace GhcLink.IO;

/// <summary>The next bytes of an input, which may be a pipe with no data yet.</summary>
/// <param name="input">The caller closes it.</param>
/// <param name="wanted">How many to have ready, if the input has them.</param>
internal sealed class ReadAheadBuffer(Stream input, int wanted)
{
    private const int ReadBytes = 1 << 16;

    private readonly byte[] buffer = new byte[wanted + ReadBytes];
    private readonly byte[] incoming = new byte[ReadBytes];
    private Task<int>? read;
    private int start;
    private int end;

    /// <summary>Whether nothing will come after <see cref="Bytes"/>.</summary>
    public bool IsAll { get; private set; }

    public ReadOnlySpan<byte> Bytes => buffer.AsSpan(start..end);

    public void Take(int count) => start += count;

    /// <summary>
    /// Reads what a pipe has, or if <paramref name="waits"/>, until there is enough or the input ends.
    /// </summary>
    public void Fill(bool waits, CancellationToken stop)
    {
        while (Bytes.Length < wanted && !IsAll && !stop.IsCancellationRequested)
        {
            // A read from a pipe cannot be cancelled, so a stop abandons it.
            read ??= Read();
            if (waits)
            {
                Task.WaitAny([read], stop);
            }
            else if (!read.IsCompleted)
            {
                return;
            }

            int count = read.GetAwaiter().GetResult();
            Bytes.CopyTo(buffer);
            (start, end) = (0, Bytes.Length + count);
            IsAll = count == 0;
            incoming.AsSpan(0, count).CopyTo(buffer.AsSpan(end - count));
            read = IsAll || input.CanSeek ? null : Read();
        }
    }

    private Task<int> Read() =>
        input.CanSeek ? Task.FromResult(input.Read(incoming)) : input.ReadAsync(incoming).AsTask();
}
