using System.Net;
using System.Net.NetworkInformation;

namespace GhcLink.IO;

/// <summary><c>LISTEN=TARGET</c>, each as a <see cref="HostPort"/>.</summary>
internal sealed record UdpAddresses(IPEndPoint Listen, IPEndPoint Target)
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

        var parsed = new UdpAddresses(HostPort.Parse(listen, Option, lowestPort: 0), HostPort.Parse(target, Option));
        BadInput.ThrowIf(
            IsWildcard(parsed.Target.Address),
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

    public static bool IsWildcard(IPAddress address) =>
        address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);

    private static bool IsLocal(IPAddress address) =>
        IPAddress.IsLoopback(address)
        || IPGlobalProperties.GetIPGlobalProperties().GetUnicastAddresses().Any(own => own.Address.Equals(address));

    private bool IsLoop() =>
        Listen.Equals(Target)
        || (
            Listen.Port == Target.Port
            && (Listen.AddressFamily == Target.AddressFamily || Listen.Address.Equals(IPAddress.IPv6Any))
            && IsWildcard(Listen.Address)
            && IsLocal(Target.Address)
        );
}
