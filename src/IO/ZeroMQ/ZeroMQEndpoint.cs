using System.Net;
using System.Net.Sockets;

namespace GhcLink.IO;

/// <summary>
/// Listens for peers, or keeps one connection up, and serves each peer that passes the handshake. Each has a thread of
/// its own, so that radios in lock step never wait for the thread pool.
/// </summary>
internal sealed class ZeroMQEndpoint : IDisposable
{
    private const int MaxPeers = 32;

    /// <summary>Small, since what TCP holds can be neither counted nor sent again when a peer goes.</summary>
    private const int TcpBufferBytes = 256 << 10;

    private const int TcpKeepAliveSeconds = 30;

    private static readonly TimeSpan RetryTime = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan RetryTimeAfterFault = TimeSpan.FromSeconds(1);

    private readonly ZeroMQAddress address;
    private readonly SocketReport report;
    private readonly Action<ZmtpConnection> serve;
    private readonly Func<string, IPAddress[]> resolver;
    private readonly RadioSockets? radio;
    private readonly IRadioStream stream;
    private readonly object gate = new();
    private readonly HashSet<Socket> sockets = [];
    private volatile bool closed;
    private volatile bool answered;

    /// <summary>Starts at once. <paramref name="serve"/> returns when its connection has ended.</summary>
    /// <exception cref="InvalidInputException">The port cannot be had.</exception>
    public ZeroMQEndpoint(
        ZeroMQAddress address,
        SocketReport report,
        IqContext context,
        IRadioStream stream,
        Action<ZmtpConnection> serve
    )
    {
        this.address = address;
        this.report = report;
        this.stream = stream;
        this.serve = serve;
        resolver = context.Resolver;

        // What is published is not counted out to one reader, so it has no place to go on from.
        radio = address.Kind == SocketKind.Pub || address.Kind == SocketKind.Sub ? null : context.Radio;
        radio?.Add(stream, address.Kind.Sends);
        IPEndPoint? endPoint = Resolve();
        if (!address.Binds)
        {
            StartThread(KeepConnected);
        }
        else if (endPoint is null)
        {
            StartThread(ListenOnceResolved);
        }
        else
        {
            Listen(endPoint);
        }
    }

    public static Thread StartThread(Action work)
    {
        var thread = new Thread(work.Invoke) { IsBackground = true, Name = "ZeroMQ" };
        thread.Start();
        return thread;
    }

    /// <summary>Closes every connection, and waits until their threads have released them.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            closed = true;
            Monitor.PulseAll(gate);
            foreach (Socket socket in sockets)
            {
                socket.CloseWithoutReset();
            }

            while (sockets.Count > 0)
            {
                Monitor.Wait(gate);
            }
        }
    }

    private static Socket NewSocket() =>
        new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp)
        {
            SendBufferSize = TcpBufferBytes,
            ReceiveBufferSize = TcpBufferBytes,
        };

    private IPEndPoint? Resolve()
    {
        IPEndPoint? endPoint = address.Resolve(resolver);
        if (endPoint is null)
        {
            WarnUnlessClosed("the host's name has no IPv4 address yet; still trying", "resolve");
        }

        return endPoint;
    }

    private void Listen(IPEndPoint endPoint)
    {
        Socket listener = NewSocket();
        listener.DisposeOnError(() =>
            address.Explain(() =>
            {
                listener.Bind(endPoint);
                listener.Listen();
                return listener;
            })
        );
        if (TryTrack(listener))
        {
            StartThread(() => Accept(listener));
        }
    }

    private void ListenOnceResolved()
    {
        for (Pause(RetryTimeAfterFault); !closed; Pause(RetryTimeAfterFault))
        {
            try
            {
                if (Resolve() is IPEndPoint endPoint)
                {
                    Listen(endPoint);
                    return;
                }
            }
            catch (InvalidInputException error)
            {
                WarnUnlessClosed($"{error.Problem}; still trying", "listen");
            }
        }
    }

    private void Accept(Socket listener)
    {
        while (!closed)
        {
            try
            {
                Socket socket = listener.Accept();
                if (TryTrack(socket))
                {
                    StartThread(() => RunConnection(socket, connectTo: null));
                }
            }
            catch (Exception error) when (error is SocketException or ObjectDisposedException)
            {
                WarnUnlessClosed($"cannot accept a peer: {error.Message}", "accept");
                Pause(RetryTime);
            }
        }

        Release(listener);
    }

    private void KeepConnected()
    {
        using IDisposable note = report.WarnLaterIf(
            () => !answered && !closed,
            "nobody answers yet; still trying. Start the other end, or add ?bind if it connects too"
        );

        // The name is looked up for each attempt, since a container that restarts may get another address.
        while (!closed)
        {
            bool isSound =
                Resolve() is IPEndPoint peer
                && NewSocket() is var socket
                && TryTrack(socket)
                && RunConnection(socket, peer);
            Pause(isSound ? RetryTime : RetryTimeAfterFault);
        }
    }

    /// <summary>Connects if need be, serves the peer, and closes. False if the peer was at fault.</summary>
    private bool RunConnection(Socket socket, IPEndPoint? connectTo)
    {
        try
        {
            if (connectTo is not null)
            {
                socket.Connect(connectTo);
            }

            // A socket that keeps trying a free local port is in the end given that port, and connects to itself.
            if (!Equals(socket.LocalEndPoint, socket.RemoteEndPoint) && Handshake(socket) is ZmtpPeer peer)
            {
                answered = true;
                Serve(new ZmtpConnection(new TcpPipe(socket), peer, report));
            }

            return true;
        }
        catch (ZmtpException fault)
        {
            answered = true;
            WarnUnlessClosed(fault.Message, fault.Cause);
            return false;
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // Nobody is there yet, which gets its own note, or this end is closing.
            return true;
        }
        finally
        {
            Release(socket);
        }
    }

    private void Serve(ZmtpConnection connection)
    {
        radio?.Joined(stream);
        try
        {
            serve(connection);
        }
        finally
        {
            (closed ? null : radio)?.Left(stream);
        }
    }

    private ZmtpPeer? Handshake(Socket socket)
    {
        socket.NoDelay = true;

        // A host that loses power closes nothing, and would be waited for without end.
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, TcpKeepAliveSeconds);
        return new ZmtpHandshake(socket, address).Run();
    }

    /// <summary>Adds a socket to those that are open. If there is no room, it closes it instead.</summary>
    private bool TryTrack(Socket socket)
    {
        lock (gate)
        {
            // One of the sockets may be the listener.
            if (!closed && sockets.Count <= MaxPeers)
            {
                return sockets.Add(socket);
            }
        }

        socket.Dispose();
        WarnUnlessClosed($"a peer was turned away, since {MaxPeers} are connected already", "crowd");
        return false;
    }

    private void Release(Socket socket)
    {
        lock (gate)
        {
            socket.CloseWithoutReset();
            sockets.Remove(socket);
            Monitor.PulseAll(gate);
        }
    }

    private void Pause(TimeSpan time)
    {
        lock (gate)
        {
            _ = closed || Monitor.Wait(gate, time);
        }
    }

    private void WarnUnlessClosed(string text, string cause)
    {
        if (!closed)
        {
            report.Warn(text, cause);
        }
    }
}
