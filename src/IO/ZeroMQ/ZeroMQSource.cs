using NetMQ;
using NetMQ.Sockets;

namespace GhcLink.IO;

/// <summary>The samples in ZeroMQ messages, as one stream of bytes that ends only on a stop.</summary>
internal sealed class ZeroMQSource : ReadOnlyStream
{
    public const int MaxMessageBytes = 64 << 20;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    private readonly NetMQSocket socket;
    private readonly ZeroMQAddress address;
    private readonly CancellationToken stop;
    private ReadOnlyMemory<byte> unread;

    public ZeroMQSource(ZeroMQAddress address, int sampleBytes, IqContext context)
        : this(address.Broadcast ? new SubscriberSocket() : new PullSocket(), address, context.Stop) { }

    private ZeroMQSource(NetMQSocket socket, ZeroMQAddress address, CancellationToken stop)
        : base(socket)
    {
        (this.socket, this.address, this.stop) = (socket, address, stop);

        // Up to the socket's own limit a large message is refused by name; past it the peer is dropped with nothing
        // allocated.
        socket.Options.MaxMsgSize = 4L * MaxMessageBytes;
        socket.Options.ReceiveHighWatermark = address.Broadcast ? 1000 : 16;
        (socket as SubscriberSocket)?.SubscribeToAnyTopic();
        Action<string> attach = address.Binds ? socket.Bind : socket.Connect;
        address.Explain(() => attach($"tcp://{address.Resolve()}"));
    }

    public override int Read(Span<byte> buffer)
    {
        while (unread.IsEmpty && !stop.IsCancellationRequested)
        {
            // A publisher with a key sends it as a part of its own, before the samples.
            if (socket.TryReceiveFrameBytes(Poll, out byte[]? message, out bool more) && !(more && address.Broadcast))
            {
                BadInput.ThrowIf(
                    message.Length > MaxMessageBytes,
                    address.Endpoint,
                    $"sent a message of {message.Length} bytes, and the limit is {MaxMessageBytes >> 20} MiB"
                );
                unread = message.AsMemory(GnuRadioTags.HeaderLength(message, address.Endpoint));
            }
        }

        int count = Math.Min(buffer.Length, unread.Length);
        unread.Span[..count].CopyTo(buffer);
        unread = unread[count..];
        return count;
    }
}
