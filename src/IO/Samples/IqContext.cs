using System.Net;
using System.Net.Sockets;

namespace GhcLink.IO;

/// <summary>What the sources and targets of one command share.</summary>
/// <param name="Warn">Told of damage and losses, from any thread.</param>
/// <param name="Stop">Ends the inputs, and limits how long an output waits for its reader.</param>
internal sealed record IqContext(Action<string> Warn, CancellationToken Stop = default)
{
    public IqOptionNames Names { get; init; } = IqOptionNames.Flags;

    public Losses Losses { get; init; } = new();

    /// <summary>The radio that the sockets belong to, if they are to stay in step through its restarts.</summary>
    public RadioSockets? Radio { get; init; }

    /// <summary>Gives a host's IPv4 addresses, or throws <see cref="SocketException"/>.</summary>
    public Func<string, IPAddress[]> Resolver { get; init; } =
        host => Dns.GetHostAddresses(host, AddressFamily.InterNetwork);

    public static IqContext ForLibrary(Action<string>? warn) =>
        new(warn ?? (_ => { })) { Names = IqOptionNames.Parameters };

    /// <summary>Warns that a file is truncated or has been changed.</summary>
    public void WarnOfDamage(string text)
    {
        Losses.AddDamage();
        Warn(text);
    }
}
