using System.Collections.Concurrent;

namespace GhcLink.IO;

/// <summary>
/// Sends samples as a PUSH, PUB or REP socket. Disposing of it waits for the readers to receive the end of the stream.
/// </summary>
internal sealed class ZeroMQSink : IByteSink
{
    /// <summary>Readers send only requests and subscriptions.</summary>
    private const int MaxIncomingBytes = 64 << 10;

    private readonly ZeroMQAddress address;
    private readonly int maxBlockBytes;
    private readonly SocketReport report;
    private readonly Outbox outbox;
    private readonly ZeroMQEndpoint endpoint;

    /// <summary>Arrays that have been sent. New ones would outlive a collection in the queue, which is slow.</summary>
    private readonly ConcurrentQueue<byte[]> spare = new();
    private bool disposed;

    public ZeroMQSink(ZeroMQAddress address, int sampleBytes, bool waitForSubscriber, IqContext context)
    {
        this.address = address;
        maxBlockBytes = Outbox.MaxMessageSamples * sampleBytes;
        report = new SocketReport(address, context);
        outbox = new Outbox(address, sampleBytes, waitForSubscriber, report, context.Stop);
        endpoint = new ZeroMQEndpoint(address, report, context, outbox, Serve);
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        while (!bytes.IsEmpty)
        {
            int length = Math.Min(bytes.Length, maxBlockBytes);
            byte[] copy = spare.TryDequeue(out byte[]? used) && used.Length == length ? used : new byte[length];
            bytes[..length].CopyTo(copy);
            outbox.Add(new Block(copy));
            bytes = bytes[length..];
        }
    }

    public void Dispose()
    {
        if (!Interlocked.Exchange(ref disposed, true))
        {
            outbox.Drain();
            endpoint.Dispose();
            outbox.Dispose();
        }
    }

    /// <summary>This thread listens and another sends, so that an idle stream still answers heartbeats.</summary>
    private void Serve(ZmtpConnection connection)
    {
        Recipient recipient = outbox.Join();
        Thread sending = ZeroMQEndpoint.StartThread(() => Send(connection, recipient));
        bool keptProtocol = false;
        try
        {
            Listen(connection, recipient);
            keptProtocol = true;
        }
        finally
        {
            outbox.Change(() => recipient.IsGone = true);
            connection.Tcp.Interrupt();
            sending.Join();
            outbox.Leave(recipient, keptProtocol && connection.Tcp.EndedCleanly());
        }
    }

    private void Listen(ZmtpConnection connection, Recipient recipient)
    {
        bool publishes = address.Kind == SocketKind.Pub;
        bool hasMatched = false;
        void ChangeSubscription(bool subscribes, ReadOnlySpan<byte> prefix)
        {
            byte[] copy = prefix.ToArray();
            outbox.Change(() => recipient.ChangeSubscription(subscribes, copy));
            hasMatched |= recipient.IsSubscribed;
        }

        connection.OnSubscription = publishes ? ChangeSubscription : null;
        using IDisposable note = report.WarnLaterIf(
            () => publishes && !hasMatched,
            address.Key.IsEmpty
                ? "a subscriber gets nothing, since it has not subscribed to everything; add its key with ?key=NAME"
                : $"a subscriber gets nothing, since it has not subscribed to {ZeroMQAddress.Spell(address.Key.Span)}"
        );
        var message = new ZmtpMessage(MaxIncomingBytes);
        while (connection.Receive(message))
        {
            if (address.Kind == SocketKind.Rep)
            {
                outbox.Change(() => recipient.AddRequest(message, connection.Peer));
            }
            else if (publishes && message.Count == 1 && message[0].Span is [<= 1 and byte subscribes, .. var prefix])
            {
                // The form of version 3.0, which XSUB uses in any version.
                ChangeSubscription(subscribes == 1, prefix);
            }
            else
            {
                report.Warn("a reader sends messages of its own, which are not used");
            }
        }
    }

    private void Send(ZmtpConnection connection, Recipient recipient)
    {
        List<Block> blocks = [];
        for (; outbox.Take(recipient, blocks) is byte[][] envelope; blocks.Clear())
        {
            byte[][] pieces = [.. blocks.Select(block => block.Bytes)];
            int sent =
                address.Kind != SocketKind.Rep ? connection.SendEach(envelope, pieces)
                : connection.Send(envelope, pieces) ? pieces.Length
                : 0;
            if (sent < pieces.Length)
            {
                outbox.Change(() => recipient.Backlog.PutBack(blocks[sent..]));
                break;
            }

            // Another subscriber may still need them.
            if (address.Kind != SocketKind.Pub)
            {
                Array.ForEach(pieces, spare.Enqueue);
            }
        }

        // The reader's own close then shows that it has everything. Closing outright would let its next heartbeat
        // cause a reset, which discards what it has yet to read.
        connection.FinishSending();
    }
}
