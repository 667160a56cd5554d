using System.Net;
using System.Net.Sockets;
using GhcLink.Feedback;

namespace GhcLink.IO;

/// <summary>The transmitter's end of the back channel. It listens until one receiver has connected.</summary>
internal sealed class ReportListener : IDisposable
{
    private readonly Socket listener;
    private readonly byte[] message = new byte[FeedbackWire.MessageBytes];
    private Socket? receiver;
    private int filled;

    public ReportListener(IPEndPoint address)
    {
        listener = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            listener.Bind(address);
            listener.Listen();
            Address = listener.LocalEndPoint!;
        }
        catch (SocketException error)
        {
            listener.Dispose();
            bool inUse = error.SocketErrorCode == SocketError.AddressAlreadyInUse;
            throw new InvalidInputException(
                FeedbackWire.Option,
                $"cannot listen on {address}: {(inUse ? "the port is already in use" : error.Message)}",
                error
            );
        }
    }

    public EndPoint Address { get; }

    /// <summary>Whether the receiver has gone, and every message of its has been read.</summary>
    public bool IsClosed { get; private set; }

    public async Task WaitForReceiverAsync(Action<string> warn, CancellationToken stop)
    {
        while (true)
        {
            receiver = await listener.AcceptAsync(stop).ConfigureAwait(false);
            if (await FeedbackWire.GreetAsync(receiver, stop).ConfigureAwait(false))
            {
                listener.Dispose();
                return;
            }

            warn($"{FeedbackWire.Option}: something that is not ghclink rx connected; still waiting");
            receiver.Dispose();
        }
    }

    /// <summary>False if no whole message comes in that time.</summary>
    public bool TryRead(TimeSpan timeout, out FeedbackReport? report)
    {
        while (filled < message.Length && !IsClosed && receiver!.Poll(timeout, SelectMode.SelectRead))
        {
            int read = receiver.Receive(message.AsSpan(filled), SocketFlags.None, out SocketError _);
            filled += read;
            IsClosed = read == 0;
        }

        bool isWhole = filled == message.Length;
        report = isWhole ? FeedbackWire.Read(message) : null;
        filled = isWhole ? 0 : filled;
        return isWhole;
    }

    public void Dispose()
    {
        listener.Dispose();
        receiver?.Dispose();
    }
}
