using System.Collections.Immutable;
using System.Net;
using System.Net.Sockets;

namespace GhcLink.IO;

/// <summary>
/// Sends samples as a ZeroMQ PUSH or PUB socket. PUSH waits for its readers and drops nothing, unless stopped with none
/// reading. It does not use NetMQ, which closes with a TCP reset and so loses whatever a slow reader has yet to read.
/// </summary>
internal sealed class ZeroMQSink : IByteSink
{
    private const int RetryMilliseconds = 100;

    /// <summary>After a stop, how long a reader may keep the sink waiting.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(500);

    /// <summary>How long a publisher's close waits for a slow subscriber.</summary>
    private static readonly TimeSpan PublisherLinger = TimeSpan.FromSeconds(5);

    private readonly ZeroMQAddress address;
    private readonly Action<string> warn;
    private readonly CancellationTokenSource closing = new();
    private readonly CancellationTokenSource giveUp = new();
    private readonly CancellationTokenRegistration onStop;
    private readonly TcpListener? listener;
    private ImmutableList<(ZmtpPeer Peer, Task Done)> readers = [];
    private bool mustDeliver;
    private int turn;
    private bool warned;

    public ZeroMQSink(ZeroMQAddress address, int sampleBytes, bool waitForSubscriber, IqContext context)
    {
        (this.address, warn, mustDeliver) = (address, context.Warn, waitForSubscriber || !address.Broadcast);
        IPEndPoint endpoint = address.Resolve();
        if (address.Binds)
        {
            listener = new TcpListener(endpoint);
            address.Explain(listener.Start);
        }

        onStop = context.Stop.Register(() => giveUp.CancelAfter(Grace));
        _ = Task.Run(() => FindReadersAsync(endpoint), CancellationToken.None);
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        byte[] frame = ZmtpPeer.Frame(bytes);
        while (!Offer(frame) && mustDeliver)
        {
            if (giveUp.Token.WaitHandle.WaitOne(1))
            {
                WarnOfLoss();
                return;
            }
        }

        mustDeliver &= !address.Broadcast;
    }

    public void Dispose()
    {
        closing.Cancel();
        listener?.Dispose();
        ImmutableList<(ZmtpPeer Peer, Task Done)> last = Volatile.Read(ref readers);
        last.ForEach(reader => reader.Peer.Queue.TryComplete());
        Task limit = Task.Delay(address.Broadcast ? PublisherLinger : Timeout.InfiniteTimeSpan, giveUp.Token);
        if (Task.WaitAny(Task.WhenAll(last.Select(reader => reader.Done)), limit) != 0)
        {
            WarnOfLoss();
        }

        onStop.Dispose();
    }

    /// <summary>PUB gives a message to every reader that has room, and PUSH to the next one that has.</summary>
    private bool Offer(byte[] frame)
    {
        ImmutableList<(ZmtpPeer Peer, Task Done)> now = Volatile.Read(ref readers);
        bool taken = false;
        for (int tried = 0; tried < now.Count && (address.Broadcast || !taken); tried++)
        {
            turn = (turn + 1) % now.Count;
            taken |= now[turn].Peer.Queue.TryWrite(frame);
        }

        return taken;
    }

    private void WarnOfLoss()
    {
        if (!warned)
        {
            warned = true;
            warn($"{address.Endpoint}: nobody is reading, so the last samples were not sent");
        }
    }

    /// <summary>Accepts any number of readers, or keeps one connection up.</summary>
    private async Task FindReadersAsync(IPEndPoint endpoint)
    {
        while (!closing.IsCancellationRequested)
        {
            using Socket? outgoing = listener is null ? new Socket(SocketType.Stream, ProtocolType.Tcp) : null;
            try
            {
                if (outgoing is null)
                {
                    _ = ServeAsync(await listener!.AcceptSocketAsync(closing.Token).ConfigureAwait(false));
                    continue;
                }

                await outgoing.ConnectAsync(endpoint, closing.Token).ConfigureAwait(false);
                await ServeAsync(outgoing).ConfigureAwait(false);
            }
            catch (Exception error)
                when (error is SocketException or OperationCanceledException or InvalidOperationException)
            {
                // The reader is not there yet, or the sink is closing.
            }

            await Task.Delay(RetryMilliseconds).ConfigureAwait(false);
        }
    }

    private async Task ServeAsync(Socket socket)
    {
        var done = new TaskCompletionSource();
        (ZmtpPeer Peer, Task Done) reader = (new ZmtpPeer(address.Broadcast), done.Task);
        await reader
            .Peer.ServeAsync(socket, () => ImmutableInterlocked.Update(ref readers, all => all.Add(reader)))
            .ConfigureAwait(false);
        ImmutableInterlocked.Update(ref readers, all => all.Remove(reader));
        done.SetResult();
    }
}
