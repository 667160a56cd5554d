using System.Net.Sockets;

namespace GhcLink.IO;

/// <summary>
/// One client's own socket to the target, so that the target can tell clients apart and its replies find theirs.
/// </summary>
internal sealed class UdpRoute(UdpPeer client, UdpPort port, PacketLedger forward, PacketLedger reverse) : IDisposable
{
    /// <summary>A socket reports an error to its next call, so a read must not come between send and check.</summary>
    private readonly Lock gate = new();
    private int lastBytes;
    private bool closed;

    public UdpPeer Client => client;

    public UdpPort Port => port;

    /// <summary>Higher for a route that was used more lately.</summary>
    public long LastUse { get; set; }

    /// <summary>False if the datagram was refused at once, as it is by a closed port of this machine.</summary>
    public bool Send(ReadOnlySpan<byte> datagram)
    {
        lock (gate)
        {
            if (closed)
            {
                return false;
            }

            if (TakeError())
            {
                forward.RefuseDelivered(lastBytes);
            }

            port.Socket.Send(datagram, SocketFlags.None, out SocketError error);
            lastBytes = datagram.Length;
            return error == SocketError.Success && !TakeError();
        }
    }

    /// <summary>Offers the target's replies to the reverse link.</summary>
    public void Read(Span<byte> buffer)
    {
        lock (gate)
        {
            for (int turn = 0; turn < IPacketEnds.MaxBurst && !closed; turn++)
            {
                int length = port.Socket.Receive(buffer, SocketFlags.None, out SocketError error);
                if (error == SocketError.WouldBlock)
                {
                    return;
                }

                if (error == SocketError.Success)
                {
                    reverse.Offer(buffer[..length], client);
                }
                else
                {
                    forward.RefuseDelivered(lastBytes);
                }
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            closed = true;
            port.Dispose();
        }
    }

    private bool TakeError() => port.Socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error) is not 0;
}
