using System.Net.Sockets;
using System.Text.RegularExpressions;
using GhcLink.Pipeline;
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
        SettingRules.Refuse(
            !match.Success
                || (kind != queue && kind != broadcast)
                || int.Parse(match.Groups["port"].ValueSpan, null) is 0 or > 65535,
            option,
            $"{UserText.Quote(text)} is not an address here; use {queue}+tcp://127.0.0.1:5555 or {broadcast}+tcp://127.0.0.1:5555, with ?bind or ?connect if need be"
        );
        return new ZeroMQAddress(
            match.Groups["endpoint"].Value,
            kind == broadcast,
            match.Groups["side"].Success ? match.Groups["side"].Value == "bind" : sends,
            option
        );
    }

    /// <summary>Binds or connects the socket, or closes it and says why not.</summary>
    public void Attach(NetMQSocket socket)
    {
        try
        {
            if (Binds)
            {
                socket.Bind(Endpoint.Replace("//localhost:", "//127.0.0.1:"));
            }
            else
            {
                socket.Connect(Endpoint);
            }
        }
        catch (Exception error) when (error is NetMQException or SocketException or ArgumentException)
        {
            socket.Dispose();
            throw new InvalidInputException(
                Option,
                $"cannot {(Binds ? "listen on" : "connect to")} {Endpoint}: "
                    + (
                        error is AddressAlreadyInUseException
                            ? "the port is already in use"
                            : error.InnerException?.Message ?? error.Message
                    ),
                error
            );
        }
    }

    [GeneratedRegex(
        @"^((?<kind>[a-z]+)\+)?(?<endpoint>tcp://[a-z0-9.*-]+:(?<port>[0-9]{1,5}))(\?(?<side>bind|connect))?\z"
    )]
    private static partial Regex Pattern();
}
