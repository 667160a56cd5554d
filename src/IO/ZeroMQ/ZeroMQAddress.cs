using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using System.Web;

namespace GhcLink.IO;

/// <summary>
/// <c>[KIND+]tcp://HOST:PORT[?bind|?connect][?key=NAME]</c>. As in GNU Radio and srsRAN, a sender binds and a receiver
/// connects unless told otherwise.
/// </summary>
internal sealed partial record ZeroMQAddress(string Endpoint, SocketKind Kind, bool Binds, string Option)
{
    public const int MaxKeyBytes = 255;

    /// <summary>The key that PUB sends or SUB chooses; empty if none.</summary>
    public ReadOnlyMemory<byte> Key { get; private init; }

    public static bool IsOne(string text) => text.Contains("://", StringComparison.Ordinal);

    public static ZeroMQAddress Parse(string text, string option, bool sends) =>
        Parse(text, option, sends ? SocketKind.Push : SocketKind.Pull);

    /// <summary>An address without a prefix is of the <paramref name="usual"/> kind, and any goes its way.</summary>
    public static ZeroMQAddress Parse(string text, string option, SocketKind usual)
    {
        Match match = Pattern().Match(text);
        bool sends = usual.Sends;
        SocketKind[] kinds = [.. SocketKind.All.Where(kind => kind.Sends == sends).OrderBy(kind => kind != usual)];
        string prefix = match.Groups["prefix"].Value.ToLowerInvariant();
        SocketKind? named = prefix == "" ? kinds[0] : Array.Find(kinds, kind => kind.Prefix == prefix);
        Group side = match.Groups["side"];
        Group key = match.Groups["key"];
        if (
            !match.Success
            || named is null
            || int.Parse(match.Groups["port"].ValueSpan, null) is 0 or > IPEndPoint.MaxPort
            || side.Captures.Count > 1
            || key.Captures.Count > 1
        )
        {
            throw new InvalidInputException(
                option,
                $"{Wording.Quote(text)} is not an address here; use {kinds[0].Prefix}tcp://127.0.0.1:5555, or "
                    + $"{kinds[1].Prefix} or {kinds[2].Prefix}, with ?bind, ?connect or ?key=NAME if need be"
            );
        }

        // Only a web form means a space by a plus sign.
        byte[] keyBytes = HttpUtility.UrlDecodeToBytes(key.Value.Replace("+", "%2B", StringComparison.Ordinal));
        SocketKind keyed = sends ? SocketKind.Pub : SocketKind.Sub;
        BadInput.ThrowIf(key.Success && named != keyed, option, $"?key= needs a {keyed.Prefix} address");
        BadInput.ThrowIf(
            key.Success && keyBytes.Length is 0 or > MaxKeyBytes,
            option,
            $"the key has {keyBytes.Length} bytes; use 1 to {MaxKeyBytes}, or leave ?key= out"
        );
        bool binds = side.Success ? side.Value.Equals("bind", StringComparison.OrdinalIgnoreCase) : sends;
        return new ZeroMQAddress(match.Groups["endpoint"].Value.ToLowerInvariant(), named, binds, option)
        {
            Key = keyBytes,
        };
    }

    /// <summary>A key for a message, spelled as <c>?key=</c> takes it.</summary>
    public static string Spell(ReadOnlySpan<byte> key) =>
        Wording.Quote(
            string.Concat(
                key[..Math.Min(key.Length, MaxKeyBytes)]
                    .ToArray()
                    .Select(code =>
                        code is < 0x20 or > 0x7E || "%&?"u8.Contains(code) ? $"%{code:X2}" : $"{(char)code}"
                    )
            )
        );

    /// <summary>The address of another kind of socket in this one's place.</summary>
    public string SpellAs(SocketKind kind) =>
        kind.Prefix + Endpoint + (Binds == kind.Sends ? "" : Binds ? "?bind" : "?connect");

    /// <summary>The IPv4 address and port, or null if the host has none yet. A host of * is every interface.</summary>
    public IPEndPoint? Resolve(Func<string, IPAddress[]> resolver)
    {
        string[] parts = Endpoint["tcp://".Length..].Split(':');
        IPAddress? host =
            parts[0] == "*" ? IPAddress.Any
            : IPAddress.TryParse(parts[0], out IPAddress? literal) ? literal
            : Lookup(parts[0], resolver);
        return host is null ? null : new IPEndPoint(host, int.Parse(parts[1], null));
    }

    /// <summary>Does something with this address, or says in one line why it cannot.</summary>
    public T Explain<T>(Func<T> attempt)
    {
        try
        {
            return attempt();
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            bool inUse = error is SocketException { SocketErrorCode: SocketError.AddressAlreadyInUse };
            string reason = inUse ? "the port is already in use" : error.GetBaseException().Message;
            throw new InvalidInputException(
                Option,
                $"cannot {(Binds ? "listen on" : "connect to")} {Endpoint}: {reason}",
                error
            );
        }
    }

    private IPAddress? Lookup(string host, Func<string, IPAddress[]> resolver)
    {
        // No name server will ever know such a name.
        BadInput.ThrowIf(
            host.Length > 253 || host.Contains('*') || host.All(letter => letter is '.' or (>= '0' and <= '9')),
            Option,
            $"{Wording.Quote(host)} is neither an IPv4 address nor a host's name"
        );
        try
        {
            return resolver(host).FirstOrDefault();
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            return null;
        }
    }

    [GeneratedRegex(
        @"^(?<prefix>[a-z]+\+)?(?<endpoint>tcp://[a-z0-9._*-]+:(?<port>[0-9]{1,5}))"
            + @"([?&]((?<side>bind|connect)|key=(?<key>[^?&]*)))*\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Pattern();
}
