using System.Net;
using System.Net.Sockets;

namespace GhcLink.IO;

/// <summary>A socket that clients send to, and for each of them a route to the target.</summary>
internal sealed class UdpEnds : IPacketEnds
{
    public const int MaxClients = 256;

    private readonly IPEndPoint target;
    private readonly PacketLedger forward;
    private readonly PacketLedger reverse;
    private readonly Action<string> warn;
    private readonly UdpPort listener;
    private readonly UdpReplies replies;
    private readonly IPEndPoint local;
    private readonly Dictionary<UdpPeer, UdpRoute> byClient = [];
    private readonly Dictionary<Socket, UdpRoute> bySocket = [];
    private readonly HashSet<string> warned = [];
    private readonly List<Socket> readable = [];
    private readonly List<Socket> failed = [];
    private readonly byte[] buffer = new byte[PacketFormat.MaxPacketBytes];
    private long uses;

    public UdpEnds(UdpAddresses addresses, PacketLedger forward, PacketLedger reverse, Action<string> warn)
    {
        target = addresses.Target;
        this.forward = forward;
        this.reverse = reverse;
        this.warn = warn;
        CheckRoute(target);
        listener = Listen(addresses.Listen);
        replies = new UdpReplies(listener.Socket);
        local = (IPEndPoint)listener.Socket.LocalEndPoint!;
    }

    public string Near => local.ToString();

    public string Far => target.ToString();

    public bool Read(TimeSpan wait)
    {
        readable.Clear();
        readable.Add(listener.Socket);
        readable.AddRange(bySocket.Keys);
        failed.Clear();
        failed.AddRange(bySocket.Keys);
        Socket.Select(readable, null, failed, wait);
        foreach (Socket socket in readable.Concat(failed))
        {
            if (socket == listener.Socket)
            {
                ReadClients();
            }
            else if (bySocket.TryGetValue(socket, out UdpRoute? route))
            {
                route.LastUse = ++uses;
                route.Read(buffer);
            }
        }

        return readable.Count + failed.Count > 0;
    }

    public void CountKernelDrops()
    {
        forward.AddKernelDrops(listener.TakeDrops());
        foreach (UdpRoute route in byClient.Values)
        {
            reverse.AddKernelDrops(route.Port.TakeDrops());
        }
    }

    public bool WriteFar(ReadOnlySpan<byte> packet, object? route) => route is UdpRoute open && open.Send(packet);

    public bool WriteNear(ReadOnlySpan<byte> packet, object? route) => replies.Send(packet, (UdpPeer)route!);

    public void Dispose()
    {
        listener.Dispose();
        byClient.Values.ToList().ForEach(route => route.Dispose());
    }

    private static void CheckRoute(IPEndPoint target)
    {
        try
        {
            UdpPort.Connect(target).Dispose();
        }
        catch (SocketException error)
        {
            throw new InvalidInputException(
                UdpAddresses.Option,
                $"cannot reach {target}: {new SocketException((int)error.SocketErrorCode).Message}; "
                    + "use a host that this machine has a route to",
                error
            );
        }
    }

    private static UdpPort Listen(IPEndPoint address)
    {
        try
        {
            return UdpPort.Bind(address);
        }
        catch (SocketException error)
        {
            string cause = error.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => "the port is in use; give another, or 0 for any free one",
                SocketError.AddressNotAvailable => "this machine has no such address; use one of its own",
                SocketError.AccessDenied => "a port below 1024 needs root or CAP_NET_BIND_SERVICE; use a higher one",
                _ => error.Message,
            };
            throw new InvalidInputException(UdpAddresses.Option, $"cannot listen on {address}: {cause}", error);
        }
    }

    private void ReadClients()
    {
        for (int turn = 0; turn < IPacketEnds.MaxBurst && listener.Socket.Poll(0, SelectMode.SelectRead); turn++)
        {
            try
            {
                EndPoint remote = local;
                SocketFlags flags = SocketFlags.None;
                int length = listener.Socket.ReceiveMessageFrom(buffer, ref flags, ref remote, out var packet);
                IPAddress? sentTo = UdpAddresses.IsWildcard(local.Address) ? packet.Address : null;
                sentTo = sentTo is { IsIPv4MappedToIPv6: true } ? sentTo.MapToIPv4() : sentTo;
                var client = new UdpPeer((IPEndPoint)remote, sentTo);
                forward.Offer(buffer.AsSpan(0, length), RouteOf(client));
            }
            catch (SocketException error)
                when (error.SocketErrorCode is SocketError.WouldBlock or SocketError.ConnectionReset)
            {
                // A datagram failed its checksum, or Windows tells of a client that has gone.
            }
        }
    }

    /// <summary>Null if no socket can be opened; the datagram then counts as refused.</summary>
    private UdpRoute? RouteOf(UdpPeer client)
    {
        if (!byClient.TryGetValue(client, out UdpRoute? route))
        {
            MakeRoom();
            try
            {
                route = new UdpRoute(client, UdpPort.Connect(target), forward, reverse);
            }
            catch (SocketException error)
            {
                WarnOnce($"cannot open a socket to {target}: {error.Message}; such datagrams count as refused");
                return null;
            }

            byClient[client] = bySocket[route.Port.Socket] = route;
        }

        route.LastUse = ++uses;
        return route;
    }

    private void MakeRoom()
    {
        if (byClient.Count == MaxClients)
        {
            WarnOnce($"over {MaxClients} clients; each new one replaces the longest silent, whose replies are lost");
            using UdpRoute oldest = byClient.Values.MinBy(route => route.LastUse)!;
            byClient.Remove(oldest.Client);
            bySocket.Remove(oldest.Port.Socket);
            oldest.Read(buffer);
            reverse.AddKernelDrops(oldest.Port.TakeDrops());
        }
    }

    private void WarnOnce(string problem)
    {
        if (warned.Add(problem))
        {
            warn($"{UdpAddresses.Option}: {problem}");
        }
    }
}
