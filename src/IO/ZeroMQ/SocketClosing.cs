using System.Net.Sockets;

namespace GhcLink.IO;

/// <summary>Ways to end a TCP connection that another thread may be using.</summary>
internal static class SocketClosing
{
    public static void TryShutdown(this Socket socket, SocketShutdown how)
    {
        try
        {
            socket.Shutdown(how);
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // It never connected, or has ended already, which its receiving thread finds out and reports.
        }
    }

    /// <summary>Without a shutdown, .NET resets a socket that is in use, and what it still holds is lost.</summary>
    public static void CloseWithoutReset(this Socket socket)
    {
        socket.TryShutdown(SocketShutdown.Both);
        socket.Dispose();
    }
}
