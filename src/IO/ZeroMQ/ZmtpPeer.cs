using System.Buffers.Binary;
using System.Net.Sockets;
using System.Text;
using System.Threading.Channels;
using Channels = System.Threading.Channels.Channel;

namespace GhcLink.IO;

/// <summary>The sending end of one ZMTP 3.0 connection (ZeroMQ RFC 23), with a queue of messages.</summary>
internal sealed class ZmtpPeer(bool broadcast)
{
    private const byte LongFrame = 2,
        Command = 4;
    private const int GreetingLength = 64,
        LongestHandshakeFrame = 4096;

    private static readonly TimeSpan HandshakeTime = TimeSpan.FromSeconds(10);

    private readonly Channel<byte[]> queue = Channels.CreateBounded<byte[]>(broadcast ? 4000 : 64);

    /// <summary>Completing it ends the connection once everything in it has been sent.</summary>
    public ChannelWriter<byte[]> Queue => queue.Writer;

    /// <summary>A message as it goes on the wire.</summary>
    public static byte[] Frame(ReadOnlySpan<byte> message)
    {
        var frame = new byte[9 + message.Length];
        frame[0] = LongFrame;
        BinaryPrimitives.WriteInt64BigEndian(frame.AsSpan(1), message.Length);
        message.CopyTo(frame.AsSpan(9));
        return frame;
    }

    /// <summary>
    /// Greets the reader, calls <paramref name="ready"/>, and sends until either end is done. It closes the socket.
    /// </summary>
    public async Task ServeAsync(Socket socket, Action ready)
    {
        using var stream = new NetworkStream(socket, ownsSocket: true);
        try
        {
            socket.NoDelay = true;
            await GreetAsync(stream).ConfigureAwait(false);
            ready();

            // Anything left unread would turn the close into a reset. The reader's own close ends the queue.
            _ = stream.CopyToAsync(Stream.Null).ContinueWith(_ => Queue.TryComplete(), TaskScheduler.Default);
            await foreach (byte[] frame in queue.Reader.ReadAllAsync().ConfigureAwait(false))
            {
                await stream.WriteAsync(frame).ConfigureAwait(false);
            }

            socket.Shutdown(SocketShutdown.Send);
        }
        catch (Exception error) when (error is IOException or SocketException or OperationCanceledException)
        {
            // As in ZeroMQ, a reader that goes away or speaks something else is forgotten, and another may come.
            Queue.TryComplete();
        }
    }

    private static async Task<byte[]> ReadFrameAsync(Stream stream, CancellationToken timeout)
    {
        var header = new byte[9];
        await stream.ReadExactlyAsync(header.AsMemory(0, 2), timeout).ConfigureAwait(false);
        bool isLong = (header[0] & LongFrame) != 0;
        await stream.ReadExactlyAsync(header.AsMemory(2, isLong ? 7 : 0), timeout).ConfigureAwait(false);
        ulong length = isLong ? BinaryPrimitives.ReadUInt64BigEndian(header.AsSpan(1)) : header[1];
        byte[] body =
            length <= LongestHandshakeFrame ? new byte[length] : throw new IOException("The handshake is too long.");
        await stream.ReadExactlyAsync(body, timeout).ConfigureAwait(false);
        return body;
    }

    private async Task GreetAsync(Stream stream)
    {
        using var timeout = new CancellationTokenSource(HandshakeTime);
        byte[] greeting = [0xFF, .. new byte[8], 0x7F, 3, 0, .. "NULL"u8, .. new byte[GreetingLength - 16]];
        await stream.WriteAsync(greeting, timeout.Token).ConfigureAwait(false);
        await stream.ReadExactlyAsync(greeting, timeout.Token).ConfigureAwait(false);

        byte[] type = Encoding.ASCII.GetBytes(broadcast ? "PUB" : "PUSH");
        byte[] ready = [5, .. "READY"u8, 11, .. "Socket-Type"u8, 0, 0, 0, (byte)type.Length, .. type];
        await stream.WriteAsync((byte[])[Command, (byte)ready.Length, .. ready], timeout.Token).ConfigureAwait(false);
        if (
            greeting is not [0xFF, ..]
            || greeting[10] < 3
            || !Encoding
                .ASCII.GetString(await ReadFrameAsync(stream, timeout.Token).ConfigureAwait(false))
                .Contains(broadcast ? "SUB" : "PULL")
        )
        {
            throw new IOException("The peer is not a matching ZeroMQ socket.");
        }

        // A subscriber is ready once it has subscribed. It filters by topic itself.
        if (broadcast)
        {
            await ReadFrameAsync(stream, CancellationToken.None).ConfigureAwait(false);
        }
    }
}
