using System.Net;

namespace GhcLink.IO;

/// <summary>A client of a listening socket.</summary>
/// <param name="Remote">Where it sends from.</param>
/// <param name="Local">The address that it sends to, and takes replies from; null if the socket has only one.</param>
internal sealed record UdpPeer(IPEndPoint Remote, IPAddress? Local = null);
