using NetMQ;
using NetMQ.Sockets;

namespace GhcLink.IO;

/// <summary>
/// Sends samples as bare ZeroMQ messages. PUSH waits for its reader and drops nothing, unless stopped with the reader
/// gone.
/// </summary>
internal sealed class ZeroMQSink : IByteSink
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    /// <summary>After a stop, how long what is queued may take to leave.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(500);

    private readonly NetMQSocket socket;
    private readonly ZeroMQAddress address;
    private readonly Action<string> warn;
    private readonly CancellationToken stop;
    private bool needsSubscriber;
    private bool abandoned;

    public ZeroMQSink(ZeroMQAddress address, bool waitForSubscriber, Action<string> warn, CancellationToken stop)
    {
        (this.address, this.warn, this.stop) = (address, warn, stop);
        needsSubscriber = address.Broadcast && waitForSubscriber;
        socket =
            needsSubscriber ? new XPublisherSocket()
            : address.Broadcast ? new PublisherSocket()
            : new PushSocket();
        socket.Options.SendHighWatermark = address.Broadcast ? 4000 : 64;
        socket.Options.Linger = address.Broadcast ? TimeSpan.FromSeconds(2) : TimeSpan.FromDays(20);
        address.Attach(socket);
    }

    /// <summary>
    /// Waits until closed sockets have sent what they hold. It ends all use of ZeroMQ, so only a program's end may call
    /// it.
    /// </summary>
    public static void Drain(CancellationToken stop)
    {
        Task cleanup = Task.Factory.StartNew(
            () => NetMQConfig.Cleanup(block: true),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        while (
            !cleanup.Wait(stop.IsCancellationRequested ? Grace : Poll, CancellationToken.None)
            && !stop.IsCancellationRequested
        ) { }
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (needsSubscriber && !stop.IsCancellationRequested)
        {
            needsSubscriber = !socket.TrySkipFrame(Poll);
        }

        byte[] message = bytes.ToArray();
        for (
            bool last = false;
            !abandoned && !socket.TrySendFrame(last ? Grace : Poll, message);
            last = stop.IsCancellationRequested
        )
        {
            if (last)
            {
                abandoned = true;
                warn($"{address.Endpoint}: nobody is reading, so the last samples were not sent");
            }
        }
    }

    public void Dispose() => socket.Dispose();
}
