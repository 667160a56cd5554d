namespace GhcLink.IO;

/// <summary>A ZeroMQ socket type that an address can name, and the types that it can talk to (RFC 37).</summary>
internal sealed record SocketKind(string Name, bool Sends, IReadOnlyList<string> Peers)
{
    public static SocketKind Push { get; } = new("PUSH", Sends: true, ["PULL"]);

    public static SocketKind Pull { get; } = new("PULL", Sends: false, ["PUSH"]);

    public static SocketKind Pub { get; } = new("PUB", Sends: true, ["SUB", "XSUB"]);

    public static SocketKind Sub { get; } = new("SUB", Sends: false, ["PUB", "XPUB"]);

    public static SocketKind Rep { get; } = new("REP", Sends: true, ["REQ", "DEALER"]);

    public static SocketKind Req { get; } = new("REQ", Sends: false, ["REP", "ROUTER"]);

    public static IReadOnlyList<SocketKind> All { get; } = [Push, Pull, Pub, Sub, Rep, Req];

    /// <summary>How an address starts.</summary>
    public string Prefix => $"{Name.ToLowerInvariant()}+";
}
