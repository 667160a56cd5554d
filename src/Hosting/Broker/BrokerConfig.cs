using System.Net;

namespace GhcLink.Hosting;

/// <summary>The channel from one radio to another, and the warnings of its settings without effect.</summary>
internal sealed record Route(RadioPorts From, RadioPorts To, ChannelSetup Setup, double ReferencePower, string[] Idle)
{
    /// <summary>The power of the noise over the whole sampled band that some settings ask for.</summary>
    public double NoiseWith(ChannelSettings settings) =>
        ReferencePower * Decibels.ToPower(settings.Impairments.WholeBandDb() - settings.SnrDb);
}

/// <summary>A broker's config file, checked in full before any socket is opened.</summary>
internal sealed record BrokerConfig(double SampleRate, IReadOnlyList<Route> Downlinks, IReadOnlyList<Route> Uplinks)
{
    public const int Version = 1;
    public const int MaxTerminals = 64;

    private const int MaxNameLength = 64;

    private static readonly string[] Keys = ["version", "sample-rate", "base-station", "terminals"];

    private static readonly string[] TerminalKeys =
    [
        "name",
        .. RadioPorts.Keys,
        "downlink",
        "uplink",
        .. RouteSettings.Keys,
    ];

    public static BrokerConfig Read(string path, IqContext context)
    {
        (Action<string> warn, Func<string, IPAddress[]> resolver) = (context.Warn, context.Resolver);
        JsonElement root = JsonFile.Read(path);
        JsonFile.CheckVersion(root, path, Version);
        JsonFile.Members(root, path, Keys);
        string ratePlace = $"{path}: sample-rate";
        JsonElement givenRate = Need(root, "sample-rate", path, "the rate of every radio, such as \"23.04M\"");
        var rate = new SettingValue(JsonFile.Text(givenRate, ratePlace), ratePlace);
        string stationPlace = $"{path}: base-station";
        JsonElement ports = Need(root, "base-station", path, "an object with its 'tx' and 'rx' addresses");
        var station = RadioPorts.From(
            JsonFile.Members(ports, stationPlace, RadioPorts.Keys),
            "base station",
            stationPlace
        );
        Terminal[] terminals = ReadTerminals(Need(root, "terminals", path, "a list of them"), path);
        RefuseLooseEnds(station, Array.ConvertAll(terminals, terminal => terminal.Ports));
        RadioPorts.RefuseClashes([station, .. terminals.Select(terminal => terminal.Ports)], path, resolver);

        HashSet<ulong?> givenSeeds = [.. terminals.SelectMany(each => new[] { each.Downlink.Seed, each.Uplink.Seed })];
        ulong lastSeed = 0;
        Route Join(RouteSettings settings, RadioPorts from, RadioPorts to, string place)
        {
            while (settings.Seed is null && givenSeeds.Contains(++lastSeed)) { }

            var defaults = new SettingValues { ["sample-rate"] = rate, ["seed"] = new($"{lastSeed}", place) };
            return settings.Join(from, to, defaults, place, warn);
        }

        (List<Route> downlinks, List<Route> uplinks) = ([], []);
        foreach ((RadioPorts radio, RouteSettings downlink, RouteSettings uplink) in terminals)
        {
            List<Route> own = [];
            if (radio.Rx.Length > 0)
            {
                downlinks.Add(Join(downlink, station, radio, $"{radio.Place}: downlink"));
                own.Add(downlinks[^1]);
            }

            if (radio.Tx.Length > 0)
            {
                uplinks.Add(Join(uplink, radio, station, $"{radio.Place}: uplink"));
                own.Add(uplinks[^1]);
            }

            // A setting that both directions share may be there for one of them.
            bool IsOfOneDirection(string warning) =>
                warning.StartsWith($"{radio.Place}: downlink", StringComparison.Ordinal)
                || warning.StartsWith($"{radio.Place}: uplink", StringComparison.Ordinal);
            own.SelectMany(route => route.Idle)
                .Distinct()
                .Where(warning => IsOfOneDirection(warning) || own.All(route => route.Idle.Contains(warning)))
                .ToList()
                .ForEach(warn);
        }

        WarnOfSharedSeeds(uplinks, path, warn);
        return new BrokerConfig(Quantity.At(rate.Place, rate.Text, Quantity.Hertz), downlinks, uplinks);
    }

    private static JsonElement Need(JsonElement parent, string key, string place, string what) =>
        JsonFile.Find(parent, key) ?? throw new InvalidInputException(place, $"needs '{key}': {what}");

    private static Terminal[] ReadTerminals(JsonElement list, string path)
    {
        JsonElement[] items = JsonFile.Items(list, $"{path}: terminals");
        BadInput.ThrowIfOutside($"{path}: terminals", items.Length, 1, MaxTerminals, " terminals");
        HashSet<string> names = [];
        List<Terminal> terminals = [];
        foreach ((int index, JsonElement item) in items.Index())
        {
            string place = $"{path}: terminal {index + 1}";
            Dictionary<string, JsonElement> members = JsonFile.Members(item, place, TerminalKeys);
            JsonElement givenName = Need(item, "name", place, "what the summary calls it");
            string name = JsonFile.Text(givenName, $"{place}: name").Trim();
            BadInput.ThrowIf(
                name.Length is 0 or > MaxNameLength || name.Any(char.IsControl),
                $"{place}: name",
                $"use 1 to {MaxNameLength} printable characters"
            );
            BadInput.ThrowIf(!names.Add(name), $"{place}: name", $"another terminal is named {Wording.Quote(name)}");
            var radio = RadioPorts.From(members, name, $"{path}: terminal {Wording.Quote(name)}");
            terminals.Add(ReadChannels(item, members, radio, Path.GetDirectoryName(Path.GetFullPath(path))));
        }

        return [.. terminals];
    }

    private static Terminal ReadChannels(
        JsonElement item,
        Dictionary<string, JsonElement> members,
        RadioPorts radio,
        string? folder
    )
    {
        var shared = RouteSettings.From(members, radio.Place, folder);
        RouteSettings Direction(string key, string portsKey, string[] ports)
        {
            if (JsonFile.Find(item, key) is not JsonElement own)
            {
                return shared;
            }

            string place = $"{radio.Place}: {key}";
            BadInput.ThrowIf(ports.Length == 0, place, $"has no use, since the terminal has no '{portsKey}'");
            return RouteSettings.From(JsonFile.Members(own, place, RouteSettings.Keys), place, folder).Over(shared);
        }

        return new Terminal(radio, Direction("downlink", "rx", radio.Rx), Direction("uplink", "tx", radio.Tx));
    }

    /// <summary>A radio waits without end at a port that leads nowhere.</summary>
    private static void RefuseLooseEnds(RadioPorts station, RadioPorts[] terminals)
    {
        static void Refuse(string[] ports, string place, bool hasOtherEnd, string missing) =>
            BadInput.ThrowIf(
                ports.Length > 0 && !hasOtherEnd,
                place,
                $"has no other end, since {missing}; give both ends of a direction, or neither"
            );

        Refuse(station.Tx, station.TxPlace, terminals.Any(each => each.Rx.Length > 0), "no terminal has 'rx'");
        Refuse(station.Rx, station.RxPlace, terminals.Any(each => each.Tx.Length > 0), "no terminal has 'tx'");
        foreach (RadioPorts terminal in terminals)
        {
            Refuse(terminal.Tx, terminal.TxPlace, station.Rx.Length > 0, "the base station has no 'rx'");
            Refuse(terminal.Rx, terminal.RxPlace, station.Tx.Length > 0, "the base station has no 'tx'");
        }
    }

    private static void WarnOfSharedSeeds(List<Route> uplinks, string path, Action<string> warn)
    {
        foreach (var same in uplinks.GroupBy(route => route.Setup.Settings.Seed).Where(group => group.Count() > 1))
        {
            warn(
                $"{path}: the uplinks of {string.Join(" and ", same.Select(route => route.From.Name))} share the seed "
                    + $"{same.Key}, so they fade alike, and their noise adds in phase and is stronger than stated"
            );
        }
    }

    private sealed record Terminal(RadioPorts Ports, RouteSettings Downlink, RouteSettings Uplink);
}
