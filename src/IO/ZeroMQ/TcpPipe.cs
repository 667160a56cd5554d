using System.Net.Sockets;

namespace GhcLink.IO;

/// <summary>
/// The bytes of a TCP connection, and a record of how it ended. One thread reads, and one at a time writes.
/// </summary>
internal sealed class TcpPipe
{
    private readonly Socket socket;
    private readonly byte[] input = new byte[256 << 10];
    private ReadOnlyMemory<byte> unread;
    private bool hasFinished;
    private volatile SocketError fault;

    public TcpPipe(Socket socket)
    {
        this.socket = socket;

        // A blocking send that fails does not say how much it wrote.
        socket.Blocking = false;
    }

    /// <summary>The first error. A peer that closes with bytes unread causes one.</summary>
    public SocketError Fault => fault;

    /// <exception cref="EndOfStreamException">The connection has ended, in whatever way.</exception>
    public void ReadExactly(Span<byte> destination)
    {
        while (!destination.IsEmpty)
        {
            if (unread.IsEmpty && (unread = input.AsMemory(0, Receive())).IsEmpty)
            {
                throw new EndOfStreamException();
            }

            destination = destination[unread.MoveTo(destination)..];
        }
    }

    /// <summary>Returns how many bytes were written: all, unless the connection or the writing has ended.</summary>
    public int Write(ReadOnlySpan<byte> bytes)
    {
        int written = 0;
        try
        {
            for (bool goesOn = !hasFinished; goesOn && written < bytes.Length;)
            {
                written += socket.Send(bytes[written..], SocketFlags.None, out SocketError result);
                goesOn = result == SocketError.Success || WaitToRetry(result, SelectMode.SelectWrite);
            }
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            NoteFault(SocketError.OperationAborted);
        }

        return written;
    }

    public void FinishWriting()
    {
        hasFinished = true;
        socket.TryShutdown(SocketShutdown.Send);
    }

    /// <summary>Ends the connection, and any wait to read or write.</summary>
    public void Interrupt() => socket.TryShutdown(SocketShutdown.Both);

    /// <summary>Once the connection has ended: whether the peer read every byte before it closed.</summary>
    public bool EndedCleanly()
    {
        try
        {
            // Bytes that crossed the peer's close on their way show only as a pending error.
            return fault == SocketError.Success
                && socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error) is 0;
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            return false;
        }
    }

    private int Receive()
    {
        try
        {
            while (true)
            {
                int count = socket.Receive(input, SocketFlags.None, out SocketError result);
                if (result == SocketError.Success || !WaitToRetry(result, SelectMode.SelectRead))
                {
                    return count;
                }
            }
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            NoteFault(SocketError.OperationAborted);
            return 0;
        }
    }

    private bool WaitToRetry(SocketError result, SelectMode mode)
    {
        if (result != SocketError.WouldBlock)
        {
            NoteFault(result);
            return false;
        }

        socket.Poll(Timeout.InfiniteTimeSpan, mode);
        return true;
    }

    private void NoteFault(SocketError error) => fault = fault == SocketError.Success ? error : fault;
}
