using System.Globalization;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace GhcLink.IO;

/// <summary><c>LISTEN=TARGET</c>, each as <c>HOST:PORT</c> with an IPv6 address in brackets.</summary>
internal sealed partial record UdpAddresses(IPEndPoint Listen, IPEndPoint Target)
{
    public const string Option = "--udp";

    public static UdpAddresses Parse(string text)
    {
        if (text.Split('=') is not [string listen, string target])
        {
            throw new InvalidInputException(
                Option,
                $"{Wording.Quote(text)} is not LISTEN=TARGET; use a form such as 127.0.0.1:5000=127.0.0.1:5001"
            );
        }

        var parsed = new UdpAddresses(Endpoint(listen, lowestPort: 0), Endpoint(target, lowestPort: 1));
        BadInput.ThrowIf(
            IsEvery(parsed.Target.Address),
            Option,
            $"the target {parsed.Target} names no host; use its address, such as 127.0.0.1"
        );
        BadInput.ThrowIf(
            parsed.IsLoop(),
            Option,
            $"the target {parsed.Target} is where it listens, so packets would go round for ever; use another port"
        );
        return parsed;
    }

    private static bool IsEvery(IPAddress address) =>
        address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);

    private static bool IsOwn(IPAddress address) =>
        IPAddress.IsLoopback(address)
        || IPGlobalProperties.GetIPGlobalProperties().GetUnicastAddresses().Any(own => own.Address.Equals(address));

    private static IPEndPoint Endpoint(string text, int lowestPort)
    {
        Match match = Pattern().Match(text);
        BadInput.ThrowIf(
            !match.Success,
            Option,
            $"{Wording.Quote(text)} is not HOST:PORT; use a form such as 127.0.0.1:5000, [::1]:5000 or localhost:5000"
        );
        int port = int.Parse(match.Groups["port"].ValueSpan, CultureInfo.InvariantCulture);
        BadInput.ThrowIf(
            port < lowestPort || port > IPEndPoint.MaxPort,
            Option,
            $"the port of {Wording.Quote(text)} is out of range; use {lowestPort} to {IPEndPoint.MaxPort}"
        );
        IPAddress address = Address(match.Groups["host"].Value);
        return new IPEndPoint(address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address, port);
    }

    private static IPAddress Address(string host)
    {
        bool isSix = host.StartsWith('[');
        if (IPAddress.TryParse(host, out IPAddress? address) || isSix || host.All(c => c is '.' or (>= '0' and <= '9')))
        {
            // The parser would take 0 for every address, and 010.0.0.1 for 8.0.0.1.
            return address is not null && (isSix || address.ToString() == host)
                ? address
                : throw new InvalidInputException(
                    Option,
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
                Option,
                $"cannot find the host {Wording.Quote(host)}; use a name that resolves, or an IP address",
                error
            );
        }
    }

    [GeneratedRegex(@"^\s*(?<host>\[[^\[\]\s]+\]|[^:\[\]\s]+):(?<port>[0-9]{1,9})\s*\z")]
    private static partial Regex Pattern();

    private bool IsLoop() =>
        Listen.Equals(Target)
        || (
            (Listen.Port, Listen.AddressFamily) == (Target.Port, Target.AddressFamily)
            && IsEvery(Listen.Address)
            && IsOwn(Target.Address)
        );
}
