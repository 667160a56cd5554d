using System.Net;
using GhcLink.Channel;

namespace GhcLink.Hosting;

/// <summary>A radio in a broker's config, with a socket for each antenna and direction.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Place">Where the config describes it.</param>
/// <param name="Tx">Where the broker reads what it sends; empty if it sends nothing.</param>
/// <param name="Rx">Where the broker gives what it receives; empty if it receives nothing.</param>
internal sealed record RadioPorts(string Name, string Place, string[] Tx, string[] Rx)
{
    public static readonly string[] Keys = ["tx", "rx"];

    public string TxPlace => $"{Place}: tx";

    public string RxPlace => $"{Place}: rx";

    private IEnumerable<ZeroMQAddress> Addresses =>
        Tx.Select(text => ZeroMQAddress.Parse(text, TxPlace, sends: false))
            .Concat(Rx.Select(text => ZeroMQAddress.Parse(text, RxPlace, sends: true)));

    public static RadioPorts From(Dictionary<string, JsonElement> members, string name, string place)
    {
        var radio = new RadioPorts(
            name,
            place,
            ReadList(members.GetValueOrDefault("tx"), $"{place}: tx", SocketKind.Req, Require.MaxAntennas),
            ReadList(members.GetValueOrDefault("rx"), $"{place}: rx", SocketKind.Rep, WidebandSettings.MaxOutputs)
        );
        BadInput.ThrowIf(
            radio is { Tx: [], Rx: [] },
            place,
            "needs 'tx' or 'rx', with an address such as tcp://127.0.0.1:2000 for each antenna"
        );
        return radio;
    }

    /// <summary>Two sockets on one port would share a stream's samples out, or feed the broker its own.</summary>
    public static void RefuseClashes(IEnumerable<RadioPorts> radios, string path, Func<string, IPAddress[]> resolver)
    {
        List<(ZeroMQAddress Address, IPEndPoint? Port)> seen = [];
        foreach (ZeroMQAddress address in radios.SelectMany(radio => radio.Addresses))
        {
            IPEndPoint? port = address.Resolve(resolver);
            if (seen.Find(each => Clash(each.Address, each.Port, address, port)).Address is ZeroMQAddress first)
            {
                throw new InvalidInputException(
                    address.Option,
                    $"{address.Endpoint} is also used by {first.Option[$"{path}: ".Length..]}; "
                        + "each antenna needs a port of its own in each direction"
                );
            }

            seen.Add((address, port));
        }
    }

    private static string[] ReadList(JsonElement element, string place, SocketKind usual, int most)
    {
        JsonElement[] items = element.ValueKind switch
        {
            JsonValueKind.Undefined or JsonValueKind.Null => [],
            JsonValueKind.Array => JsonFile.Items(element, place),
            _ => [element],
        };
        BadInput.ThrowIf(items.Length > most, place, $"has {items.Length} addresses, and the limit is {most} antennas");
        return Array.ConvertAll(items, item => WithKind(JsonFile.Text(item, place).Trim(), place, usual));
    }

    private static string WithKind(string text, string place, SocketKind usual)
    {
        // Before it is changed, so that an error quotes what the user wrote.
        ZeroMQAddress.Parse(text, place, usual);
        return text.StartsWith("tcp://", StringComparison.OrdinalIgnoreCase) ? usual.Prefix + text : text;
    }

    private static bool Clash(ZeroMQAddress left, IPEndPoint? leftPort, ZeroMQAddress right, IPEndPoint? rightPort)
    {
        static bool Covers(IPEndPoint wide, IPEndPoint other, bool otherBinds) =>
            wide.Address.Equals(IPAddress.Any) && (otherBinds || IPAddress.IsLoopback(other.Address));

        // One publisher may carry several antennas, each under its key.
        bool keysDiffer = !left.Key.IsEmpty && !right.Key.IsEmpty && !left.Key.Span.SequenceEqual(right.Key.Span);
        bool sharePublisher = keysDiffer && new[] { left, right }.All(each => !each.Kind.Sends && !each.Binds);
        bool isSamePort = leftPort is null || rightPort is null
            ? left.Endpoint == right.Endpoint
            : leftPort.Port == rightPort.Port
                && (
                    leftPort.Equals(rightPort)
                    || Covers(leftPort, rightPort, right.Binds)
                    || Covers(rightPort, leftPort, left.Binds)
                );
        return isSamePort && !sharePublisher;
    }
}
