using System.Net;
using System.Net.Sockets;
using GhcLink.Feedback;

namespace GhcLink.IO;

/// <summary>
/// The receiver's end of the back channel. It keeps trying to connect, so the two programs may start in either order,
/// and one transmitter may follow another. Messages for which there is no transmitter are dropped.
/// </summary>
internal sealed class ReportSender : IDisposable
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromMilliseconds(100);

    private readonly CancellationTokenSource closing = new();
    private readonly Task connecting;
    private volatile Socket? transmitter;
    private volatile bool hasConnected;

    /// <param name="resolve">Gives the address for each attempt, or null while its host is unknown.</param>
    /// <param name="warn">Told of what keeps it from connecting.</param>
    public ReportSender(Func<IPEndPoint?> resolve, Action<string> warn) =>
        connecting = Task.Run(() => KeepConnectedAsync(resolve, warn));

    /// <summary>Null if the text is an address whose host cannot be found now.</summary>
    public static IPEndPoint? Resolve(string text)
    {
        try
        {
            return HostPort.Parse(text, FeedbackWire.Option);
        }
        catch (InvalidInputException error) when (error.InnerException is SocketException)
        {
            return null;
        }
    }

    public bool IsConnected => transmitter is not null;

    public bool HasConnected => hasConnected;

    public void Send(FeedbackReport? report)
    {
        Span<byte> message = stackalloc byte[FeedbackWire.MessageBytes];
        FeedbackWire.Write(report, message);
        Socket? socket = transmitter;
        try
        {
            // Half a message would put every later one out of step.
            if (socket?.Send(message, SocketFlags.None, out _) < message.Length)
            {
                socket.Dispose();
            }
        }
        catch (ObjectDisposedException) { }
    }

    public void Dispose()
    {
        closing.Cancel();
        connecting.Wait();
        closing.Dispose();
    }

    private async Task KeepConnectedAsync(Func<IPEndPoint?> resolve, Action<string> warn)
    {
        for (bool warned = false, wasUnknown = false; !closing.IsCancellationRequested;)
        {
            if (resolve() is not IPEndPoint address)
            {
                (wasUnknown ? null : warn)?.Invoke(
                    $"{FeedbackWire.Option}: the host's name has no address yet; still trying"
                );
                wasUnknown = true;
                await Task.Delay(10 * RetryAfter, closing.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                continue;
            }

            using var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp)
            {
                SendTimeout = 1000,
            };
            try
            {
                await socket.ConnectAsync(address, closing.Token).ConfigureAwait(false);

                // TCP can connect a socket to itself on a closed local port, which would echo the greeting.
                if (
                    !address.Equals(socket.LocalEndPoint)
                    && await FeedbackWire.GreetAsync(socket, closing.Token).ConfigureAwait(false)
                )
                {
                    transmitter = socket;
                    hasConnected = true;
                    await socket.ReceiveAsync(new byte[1], closing.Token).ConfigureAwait(false);
                }
                else if (!warned && (warned = !address.Equals(socket.LocalEndPoint)))
                {
                    warn($"{FeedbackWire.Option}: what listens on {address} does not answer as ghclink tx does");
                }
            }
            catch (Exception error)
                when (error is SocketException or OperationCanceledException or ObjectDisposedException)
            { }

            transmitter = null;
            socket.Dispose();
            await Task.Delay(RetryAfter, closing.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
