using System.Buffers;
using System.Diagnostics;

namespace GhcLink.IO;

/// <summary>
/// Messages and heartbeats on one ZMTP 3.1 connection, after its handshake. One thread receives, and any may send.
/// </summary>
/// <remarks>
/// The protocol is written out here because NetMQ cannot account for samples. It closes with a TCP reset, which loses
/// what a slow reader has yet to read; it reports a wrong peer or an oversize message only as a disconnection; its PUB
/// drops without a count; and its queues do not give back what was never sent.
/// </remarks>
internal sealed class ZmtpConnection(TcpPipe tcp, ZmtpPeer peer, SocketReport report)
{
    public static readonly TimeSpan KeepAliveInterval = TimeSpan.FromMilliseconds(50);

    private const int MaxCommandBytes = 64 << 10;
    private const int PingTtlBytes = 2;
    private const int MaxPingContextBytes = 16;

    private readonly long opened = Stopwatch.GetTimestamp();
    private readonly Lock sending = new();
    private readonly ArrayBufferWriter<byte> wire = new();
    private readonly ZmtpMessage command = new(MaxCommandBytes);
    private readonly Action<Span<byte>> readExactly = tcp.ReadExactly;
    private TimeSpan lastPong;

    public TcpPipe Tcp => tcp;

    public ZmtpPeer Peer => peer;

    public TimeSpan Age => Stopwatch.GetElapsedTime(opened);

    /// <summary>Whether the peer has sent a heartbeat.</summary>
    public bool HasPinged { get; private set; }

    /// <summary>Whether the last <see cref="Receive"/> ended inside a message.</summary>
    public bool WasTruncated { get; private set; }

    /// <summary>Told of each SUBSCRIBE (true) and CANCEL (false) command, with its prefix.</summary>
    public Action<bool, ReadOnlySpan<byte>>? OnSubscription { get; set; }

    /// <summary>Reads the next whole message, and deals with any commands on the way. False at the end.</summary>
    /// <exception cref="ZmtpException">The peer broke the protocol or a limit.</exception>
    public bool Receive(ZmtpMessage message)
    {
        message.Clear();
        Span<byte> flags = stackalloc byte[1];
        try
        {
            while (true)
            {
                readExactly(flags);
                WasTruncated = true;
                var frame = ZmtpFrame.Read(flags[0], readExactly);
                if (frame.IsCommand)
                {
                    command.Clear();
                    command.ReadPart(frame.Length, readExactly);
                    WasTruncated = message.Count > 0;
                    HandleCommand(command[0].Span);
                    continue;
                }

                message.ReadPart(frame.Length, readExactly);
                if (!frame.HasMore)
                {
                    WasTruncated = false;
                    return true;
                }
            }
        }
        catch (EndOfStreamException)
        {
            return false;
        }
    }

    /// <summary>
    /// Sends one message: the parts of the envelope, then the pieces joined as a last part. False if it was not all
    /// written, and then the peer delivers none of it.
    /// </summary>
    public bool Send(ReadOnlySpan<byte[]> envelope, ReadOnlySpan<byte[]> pieces)
    {
        lock (sending)
        {
            wire.ResetWrittenCount();
            ZmtpFrame.WriteMessage(wire, envelope, pieces);
            return Write(wire.WrittenSpan) == wire.WrittenCount;
        }
    }

    /// <summary>Sends a message for each body, in one write to save time. Returns how many were all written.</summary>
    public int SendEach(ReadOnlySpan<byte[]> envelope, ReadOnlySpan<byte[]> bodies)
    {
        lock (sending)
        {
            wire.ResetWrittenCount();
            var ends = new int[bodies.Length];
            for (int i = 0; i < bodies.Length; i++)
            {
                ZmtpFrame.WriteMessage(wire, envelope, bodies.Slice(i, 1));
                ends[i] = wire.WrittenCount;
            }

            int written = Write(wire.WrittenSpan);
            return ends.Count(end => end <= written);
        }
    }

    /// <summary>Version 3.0 takes a subscription as a message, and 3.1 as a command.</summary>
    public void Subscribe(ReadOnlySpan<byte> prefix) =>
        _ = peer.SpeaksVersion31 ? Write(ZmtpFrame.Command("SUBSCRIBE"u8, prefix)) > 0 : Send([], [[1, .. prefix]]);

    /// <summary>
    /// Answers ahead of time the heartbeats that may be waiting behind unread samples. Other peers are left alone: a
    /// byte sent to one that has closed makes its system discard the end of the stream.
    /// </summary>
    public void KeepAlive()
    {
        if (HasPinged && Age - lastPong >= KeepAliveInterval)
        {
            Pong([]);
        }
    }

    /// <summary>Marks the end of the stream. A peer closes its own end once it has read that far.</summary>
    public void FinishSending()
    {
        lock (sending)
        {
            tcp.FinishWriting();
        }
    }

    private void HandleCommand(ReadOnlySpan<byte> body)
    {
        if (ZmtpFrame.IsNamed(body, "PING"u8, out ReadOnlySpan<byte> data))
        {
            HasPinged = true;
            data = data.Length >= PingTtlBytes ? data[PingTtlBytes..] : throw ZmtpException.Malformed("a short PING");
            Pong(data[..Math.Min(data.Length, MaxPingContextBytes)]);
        }
        else if (OnSubscription is not null && ZmtpFrame.IsNamed(body, "SUBSCRIBE"u8, out data))
        {
            OnSubscription(true, data);
        }
        else if (OnSubscription is not null && ZmtpFrame.IsNamed(body, "CANCEL"u8, out data))
        {
            OnSubscription(false, data);
        }
        else if (ZmtpFrame.IsNamed(body, "ERROR"u8, out data))
        {
            throw ZmtpException.Refusal(data);
        }
        else if (!ZmtpFrame.IsNamed(body, "PONG"u8, out _))
        {
            report.Warn($"the peer's command {ZeroMQAddress.Spell(body)} has no meaning here", "command");
        }
    }

    private void Pong(ReadOnlySpan<byte> context)
    {
        lastPong = Age;
        Write(ZmtpFrame.Command("PONG"u8, context));
    }

    private int Write(ReadOnlySpan<byte> bytes)
    {
        lock (sending)
        {
            return tcp.Write(bytes);
        }
    }
}
