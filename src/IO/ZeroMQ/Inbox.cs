using System.Buffers;
using System.Runtime.ExceptionServices;

namespace GhcLink.IO;

/// <summary>The samples that have arrived and not been read. Any thread may add, and one reads.</summary>
internal sealed class Inbox : IDisposable
{
    /// <summary>What a message costs beside its array, so that tiny ones are bounded too.</summary>
    private const int OverheadBytes = 64;

    private static readonly byte[] Zeros = new byte[1 << 16];

    private readonly object gate = new();
    private readonly Queue<ArraySegment<byte>> waiting = new();
    private readonly CancellationToken stop;
    private readonly CancellationTokenRegistration onStop;
    private ArraySegment<byte> current;
    private long heldBytes;
    private long unreadBytes;
    private long position;
    private long bytesToDrop;
    private ExceptionDispatchInfo? failure;
    private volatile bool closed;

    public Inbox(CancellationToken stop)
    {
        this.stop = stop;
        onStop = stop.Register(Wake);
    }

    public bool IsClosed => closed;

    public long UnreadBytes => Volatile.Read(ref unreadBytes);

    /// <summary>Where in the stream the next byte that arrives belongs.</summary>
    public long Position => Volatile.Read(ref position);

    /// <summary>Whether the reader has at least started on every message.</summary>
    public bool IsCaughtUp => Volatile.Read(ref heldBytes) == 0;

    public void Add(List<ReadOnlyMemory<byte>> pieces, int length)
    {
        byte[] joined = ArrayPool<byte>.Shared.Rent(length);
        int at = 0;
        foreach (ReadOnlyMemory<byte> piece in pieces)
        {
            piece.CopyTo(joined.AsMemory(at));
            at += piece.Length;
        }

        lock (gate)
        {
            // Samples from after a fault must not be read as if they followed on.
            if (failure is not null)
            {
                return;
            }

            Append(new ArraySegment<byte>(joined, 0, length));
        }
    }

    /// <summary>Moves <see cref="Position"/>: forwards by adding zeros, and back by dropping what comes next.</summary>
    public void Shift(long bytes)
    {
        lock (gate)
        {
            position += Math.Min(0, bytes);
            bytesToDrop -= Math.Min(0, bytes);
            for (; bytes > 0; bytes -= Zeros.Length)
            {
                Append(new ArraySegment<byte>(Zeros, 0, (int)Math.Min(bytes, Zeros.Length)));
            }
        }
    }

    /// <summary>Whether it is worth receiving more. If not, waits for a change for up to the time given.</summary>
    public bool HasRoom(long capacity, TimeSpan wait)
    {
        lock (gate)
        {
            if (heldBytes < capacity && failure is null && !stop.IsCancellationRequested)
            {
                return true;
            }

            _ = closed || Monitor.Wait(gate, wait);
            return false;
        }
    }

    /// <summary>Makes <see cref="Read"/> throw, once it has given what came before.</summary>
    public void Fail(Exception error)
    {
        lock (gate)
        {
            failure ??= ExceptionDispatchInfo.Capture(error);
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>Waits only while there is nothing. 0 once nothing is left after a stop.</summary>
    public int Read(Span<byte> buffer)
    {
        lock (gate)
        {
            while (unreadBytes == 0 && !buffer.IsEmpty && !stop.IsCancellationRequested)
            {
                ObjectDisposedException.ThrowIf(closed, this);
                failure?.Throw();
                Monitor.Wait(gate);
            }

            int total = 0;
            while (total < buffer.Length && unreadBytes > 0)
            {
                if (current.Count == 0)
                {
                    StartNext();
                }

                int count = Math.Min(buffer.Length - total, current.Count);
                current.AsSpan(0, count).CopyTo(buffer[total..]);
                current = current[count..];
                unreadBytes -= count;
                total += count;
            }

            return total;
        }
    }

    public void Dispose()
    {
        closed = true;
        onStop.Dispose();
        Wake();
    }

    private void Append(ArraySegment<byte> bytes)
    {
        int dropped = (int)Math.Min(bytesToDrop, bytes.Count);
        bytesToDrop -= dropped;
        position += bytes.Count;
        if (dropped < bytes.Count)
        {
            waiting.Enqueue(bytes[dropped..]);
            heldBytes += bytes.Array!.Length + OverheadBytes;
            unreadBytes += bytes.Count - dropped;
            Monitor.PulseAll(gate);
        }
    }

    private void StartNext()
    {
        if (current.Array is byte[] finished && finished != Zeros)
        {
            ArrayPool<byte>.Shared.Return(finished);
        }

        current = waiting.Dequeue();
        heldBytes -= current.Array!.Length + OverheadBytes;
        Monitor.PulseAll(gate);
    }

    private void Wake()
    {
        lock (gate)
        {
            Monitor.PulseAll(gate);
        }
    }
}
