using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace GhcLink.IO;

/// <summary>An address as <c>HOST:PORT</c>, with an IPv6 address in brackets.</summary>
internal static partial class HostPort
{
    public static IPEndPoint Parse(string text, string option, int lowestPort = 1)
    {
        Match match = Pattern().Match(text);
        BadInput.ThrowIf(
            !match.Success,
            option,
            $"{Wording.Quote(text)} is not HOST:PORT; use a form such as 127.0.0.1:5000, [::1]:5000 or localhost:5000"
        );
        int port = int.Parse(match.Groups["port"].ValueSpan, CultureInfo.InvariantCulture);
        BadInput.ThrowIf(
            port < lowestPort || port > IPEndPoint.MaxPort,
            option,
            $"the port of {Wording.Quote(text)} is out of range; use {lowestPort} to {IPEndPoint.MaxPort}"
        );
        IPAddress address = Address(match.Groups["host"].Value, option);
        return new IPEndPoint(address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address, port);
    }

    private static IPAddress Address(string host, string option)
    {
        bool isSix = host.StartsWith('[');
        if (IPAddress.TryParse(host, out IPAddress? address) || isSix || host.All(c => c is '.' or (>= '0' and <= '9')))
        {
            // The parser would take 0 for every address, and 010.0.0.1 for 8.0.0.1.
            return address is not null && (isSix || address.ToString() == host)
                ? address
                : throw new InvalidInputException(
                    option,
                    $"{Wording.Quote(host)} is not an IP address; use a form such as 127.0.0.1 or [::1]"
                );
        }

        try
        {
            // A program that is told "localhost" nearly always listens on IPv4, and only sometimes on IPv6.
            return Dns.GetHostAddresses(host).MinBy(found => found.AddressFamily != AddressFamily.InterNetwork)
                ?? throw new SocketException((int)SocketError.HostNotFound);
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            throw new InvalidInputException(
                option,
                $"cannot find the host {Wording.Quote(host)}; use a name that resolves, or an IP address",
                error
            );
        }
    }

    [GeneratedRegex(@"^\s*(?<host>\[[^\[\]\s]+\]|[^:\[\]\s]+):(?<port>[0-9]{1,9})\s*\z")]
    private static partial Regex Pattern();
}
