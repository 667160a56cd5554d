using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace GhcLink.IO;

/// <summary>
/// Replies to each client from the address that it sent to. A socket on all addresses would otherwise use the one that
/// routing prefers, and a connected client would drop the reply. .NET cannot set a datagram's source, so this calls
/// Linux's sendmsg. One thread sends at a time.
/// </summary>
internal sealed class UdpReplies(Socket socket)
{
    /// <summary>IPPROTO_IP with IP_PKTINFO, and IPPROTO_IPV6 with IPV6_PKTINFO.</summary>
    private const int FourLevel = 0,
        FourInfo = 8,
        SixLevel = 41,
        SixInfo = 50;

    /// <summary>The sizes of in_pktinfo and in6_pktinfo.</summary>
    private const int FourInfoBytes = 12,
        SixInfoBytes = 20;

    private readonly byte[] data = GC.AllocateArray<byte>(PacketFormat.MaxPacketBytes, pinned: true);
    private readonly byte[] name = GC.AllocateArray<byte>(32, pinned: true);
    private readonly byte[] control = GC.AllocateArray<byte>(64, pinned: true);
    private readonly nint[] vector = GC.AllocateArray<nint>(2, pinned: true);

    /// <summary>False if the system refused the datagram.</summary>
    public bool Send(ReadOnlySpan<byte> datagram, UdpPeer client)
    {
        if (client.Local is IPAddress source && OperatingSystem.IsLinux())
        {
            if (SendFrom(source, datagram, client.Remote))
            {
                return true;
            }

            // Any other error means that the address cannot be a source, as a broadcast address cannot.
            if (Libc.LastError == Libc.TryAgain)
            {
                return false;
            }
        }

        try
        {
            socket.SendTo(datagram, client.Remote);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    private static nint Address<T>(T[] pinned) => Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);

    private bool SendFrom(IPAddress source, ReadOnlySpan<byte> datagram, IPEndPoint remote)
    {
        SocketAddress to = remote.Serialize();
        to.Buffer.Span[..to.Size].CopyTo(name);
        datagram.CopyTo(data);
        vector[0] = Address(data);
        vector[1] = datagram.Length;
        var message = new Libc.Message
        {
            Name = Address(name),
            NameBytes = to.Size,
            Vectors = Address(vector),
            VectorCount = 1,
            Control = Address(control),
            ControlBytes = WriteControl(source),
        };
        return Libc.Send(socket.SafeHandle, message, 0) >= 0;
    }

    /// <summary>A cmsghdr is its length, level and type, and then the data. The interface is left to routing.</summary>
    private int WriteControl(IPAddress source)
    {
        bool isFour = source.AddressFamily == AddressFamily.InterNetwork;
        int header = nint.Size + 2 * sizeof(int),
            length = header + (isFour ? FourInfoBytes : SixInfoBytes);
        Array.Clear(control);
        MemoryMarshal.Write(control, (nint)length);
        MemoryMarshal.Write(control.AsSpan(nint.Size), isFour ? FourLevel : SixLevel);
        MemoryMarshal.Write(control.AsSpan(nint.Size + sizeof(int)), isFour ? FourInfo : SixInfo);

        // IPv4 has the interface before the source, and IPv6 after it.
        source.TryWriteBytes(control.AsSpan(header + (isFour ? sizeof(int) : 0)), out _);
        return length;
    }
}
