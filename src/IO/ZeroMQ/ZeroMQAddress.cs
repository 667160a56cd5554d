using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using NetMQ;

namespace GhcLink.IO;

/// <summary>
/// <c>[push+|pull+|pub+|sub+]tcp://HOST:PORT[?bind|?connect]</c>. As in GNU Radio, a sender binds and a receiver
/// connects unless told otherwise.
/// </summary>
internal sealed partial record ZeroMQAddress(string Endpoint, bool Broadcast, bool Binds, string Option)
{
    public static bool IsOne(string text) => text.Contains("://", StringComparison.Ordinal);

    public static ZeroMQAddress Parse(string text, string option, bool sends)
    {
        Match match = Pattern().Match(text.ToLowerInvariant());
        (string queue, string broadcast) = sends ? ("push", "pub") : ("pull", "sub");
        string kind = match.Groups["kind"].Success ? match.Groups["kind"].Value : queue;
        BadInput.ThrowIf(
            !match.Success
                || (kind != queue && kind != broadcast)
                || int.Parse(match.Groups["port"].ValueSpan, null) is 0 or > 65535,
            option,
            $"{Wording.Quote(text)} is not an address here; use {queue}+tcp://127.0.0.1:5555 or {broadcast}+tcp://127.0.0.1:5555, with ?bind or ?connect if need be"
        );
        return new ZeroMQAddress(
            match.Groups["endpoint"].Value,
            kind == broadcast,
            match.Groups["side"].Success ? match.Groups["side"].Value == "bind" : sends,
            option
        );
    }

    /// <summary>The IPv4 address and port. A host of * is every interface.</summary>
    public IPEndPoint Resolve()
    {
        string[] parts = Endpoint["tcp://".Length..].Split(':');
        IPAddress[] found = [IPAddress.Any];
        Explain(() =>
            found = parts[0] is "*" or "0.0.0.0" ? found : Dns.GetHostAddresses(parts[0], AddressFamily.InterNetwork)
        );
        BadInput.ThrowIf(found.Length == 0, Option, $"{parts[0]} has no IPv4 address");
        return new IPEndPoint(found[0], int.Parse(parts[1], null));
    }

    /// <summary>Does something with this address, or says in one line why it cannot.</summary>
    public void Explain(Action attempt)
    {
        try
        {
            attempt();
        }
        catch (Exception error) when (error is NetMQException or SocketException or ArgumentException)
        {
            bool inUse =
                error
                is AddressAlreadyInUseException
                    or SocketException { SocketErrorCode: SocketError.AddressAlreadyInUse };
            string reason = inUse ? "the port is already in use" : error.GetBaseException().Message;
            throw new InvalidInputException(
                Option,
                $"cannot {(Binds ? "listen on" : "connect to")} {Endpoint}: {reason}",
                error
            );
        }
    }

    [GeneratedRegex(
        @"^((?<kind>[a-z]+)\+)?(?<endpoint>tcp://[a-z0-9.*-]+:(?<port>[0-9]{1,5}))(\?(?<side>bind|connect))?\z"
    )]
    private static partial Regex Pattern();
}
