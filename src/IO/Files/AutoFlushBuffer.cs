using System.Runtime.ExceptionServices;

namespace GhcLink.IO;

/// <summary>
/// Gathers small writes into large ones, yet passes everything on within a tenth of a second, so that a live reader is
/// never kept waiting and a killed process loses next to nothing. It owns its stream.
/// </summary>
internal sealed class AutoFlushBuffer : IByteSink
{
    private const int Capacity = 1 << 14;

    private readonly Stream stream;
    private readonly Lock gate = new();
    private readonly byte[] buffer = new byte[Capacity];
    private readonly Timer timer;
    private int length;
    private bool disposed;
    private ExceptionDispatchInfo? failure;

    public AutoFlushBuffer(Stream stream)
    {
        this.stream = stream;
        timer = new Timer(_ => FlushIfIdle(), null, 100, 100);
    }

    /// <summary>Bytes given in one call reach the stream in one write.</summary>
    public void Write(ReadOnlySpan<byte> bytes)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(disposed, stream);
            failure?.Throw();
            if (bytes.Length > Capacity - length)
            {
                Flush();
            }

            if (bytes.Length > Capacity)
            {
                stream.Write(bytes);
                return;
            }

            bytes.CopyTo(buffer.AsSpan(length));
            length += bytes.Length;
        }
    }

    /// <summary>Flushes, then lets <paramref name="edit"/> use the stream, for example to rewrite a header.</summary>
    public void WithStream(Action<Stream> edit)
    {
        lock (gate)
        {
            Flush();
            edit(stream);
        }
    }

    public void Dispose()
    {
        timer.Dispose();
        lock (gate)
        {
            if (!disposed)
            {
                disposed = true;
                using (stream)
                {
                    Flush();
                }
            }
        }
    }

    private void Flush()
    {
        failure?.Throw();
        if (length > 0)
        {
            int count = length;
            length = 0;
            stream.Write(buffer, 0, count);
            stream.Flush();
        }
    }

    /// <summary>Never waits for the lock: a blocked writer would pile up timer threads behind it.</summary>
    private void FlushIfIdle()
    {
        if (!gate.TryEnter())
        {
            return;
        }

        try
        {
            Flush();
        }
        catch (Exception error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
        }
        finally
        {
            gate.Exit();
        }
    }
}
