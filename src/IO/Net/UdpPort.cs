using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace GhcLink.IO;

/// <summary>A UDP socket that never blocks, takes the largest datagram, and knows what the kernel dropped.</summary>
internal sealed class UdpPort(Socket socket) : IDisposable
{
    /// <summary>Room for a burst while the reader waits for a core. The system may allow less.</summary>
    private const int BufferBytes = 1 << 20;

    /// <summary>Linux's SOL_SOCKET, SO_MEMINFO and SK_MEMINFO_DROPS.</summary>
    private const int SocketLevel = 1,
        MemoryInfo = 55,
        DropsField = 8;

    private uint countedDrops;

    public Socket Socket => socket;

    /// <summary>A socket that tells which address each datagram was sent to. On [::] it hears IPv4 too.</summary>
    /// <exception cref="SocketException">The address is taken, or not allowed.</exception>
    public static UdpPort Bind(IPEndPoint local) =>
        Open(local, socket =>
        {
            bool isSix = local.AddressFamily == AddressFamily.InterNetworkV6;
            if (isSix)
            {
                socket.DualMode = local.Address.Equals(IPAddress.IPv6Any);
            }

            // The first read would ask for this too, but too late for the datagrams that are already waiting.
            socket.SetSocketOption(
                isSix ? SocketOptionLevel.IPv6 : SocketOptionLevel.IP,
                SocketOptionName.PacketInformation,
                true
            );
            socket.Bind(local);
        });

    /// <summary>A socket on any free port, which hears only <paramref name="remote"/>.</summary>
    /// <exception cref="SocketException">There is no route, or no socket to be had.</exception>
    public static UdpPort Connect(IPEndPoint remote) => Open(remote, socket => socket.Connect(remote));

    /// <summary>The datagrams that found the buffer full since the last call; null where the system hides it.</summary>
    public long? TakeDrops()
    {
        Span<uint> fields = stackalloc uint[DropsField + 1];
        Span<byte> bytes = MemoryMarshal.AsBytes(fields);
        try
        {
            if (!OperatingSystem.IsLinux() || Socket.GetRawSocketOption(SocketLevel, MemoryInfo, bytes) < bytes.Length)
            {
                return null;
            }
        }
        catch (SocketException)
        {
            return null;
        }

        uint fresh = fields[DropsField] - countedDrops;
        countedDrops = fields[DropsField];
        return fresh;
    }

    public void Dispose() => Socket.Dispose();

    private static UdpPort Open(IPEndPoint address, Action<Socket> attach)
    {
        var socket = new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        return socket.DisposeOnError(() =>
        {
            socket.ReceiveBufferSize = socket.SendBufferSize = BufferBytes;
            attach(socket);
            socket.Blocking = false;
            return new UdpPort(socket);
        });
    }
}
