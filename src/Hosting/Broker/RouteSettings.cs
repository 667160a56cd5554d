namespace GhcLink.Hosting;

/// <summary>What a broker's config says about a channel: for both of a terminal's directions, or for one.</summary>
internal sealed record RouteSettings(SettingValues Values, Scenario? Changes)
{
    private const string Reference = "reference-power";
    private const string ClockOffset = "clock-offset";

    private static readonly string[] Names = [.. SettingTable.For(SettingUse.Channel).Select(setting => setting.Name)];

    /// <summary>Those that are refused are here too, so that the error can say why.</summary>
    public static readonly string[] Keys = [.. Names.Union([ClockOffset, Reference, "changes"])];

    public ulong? Seed =>
        Values.TryGetValue("seed", out SettingValue? seed) ? Quantity.At(seed.Place, seed.Text, Quantity.UInt64) : null;

    public static RouteSettings From(Dictionary<string, JsonElement> members, string place, string? folder)
    {
        var values = SettingValues.From(
            members.Where(member => member.Key != "changes" && Keys.Contains(member.Key)),
            place,
            folder
        );
        RefuseClockOffset(values.ContainsKey(ClockOffset), place);
        BadInput.ThrowIf(
            values.ContainsKey("sample-rate"),
            $"{place}: sample-rate",
            "every radio has the same rate; give it once, at the top of the file"
        );
        return new RouteSettings(
            values,
            members.TryGetValue("changes", out JsonElement list) && list.ValueKind != JsonValueKind.Null
                ? ReadChanges(list, place)
                : null
        );
    }

    /// <summary>A list of changes replaces the shared one, like any other value.</summary>
    public RouteSettings Over(RouteSettings shared) => new(Values.Over(shared.Values), Changes ?? shared.Changes);

    /// <summary>Checks the settings for the channel between two radios.</summary>
    public Route Join(RadioPorts from, RadioPorts to, SettingValues defaults, string place, Action<string> warn)
    {
        SettingValues values = Values.Over(defaults);
        values.TryAdd("rx-antennas", new SettingValue($"{to.Rx.Length}", to.RxPlace));
        double reference = 1;
        if (values.Remove(Reference, out SettingValue? power))
        {
            reference = Quantity.At(power.Place, power.Text, Quantity.PowerRatio);
            BadInput.ThrowIfOutside(power.Place, reference, 1e-20, 1e20);
        }

        try
        {
            var setup = new ChannelSetup(values, from.Tx.Length, null, warn, Changes);
            BadInput.ThrowIf(
                setup.Outputs != to.Rx.Length,
                values["rx-antennas"].Place,
                $"is {setup.Outputs}, and the number of rx addresses of {to.Name} is {to.Rx.Length}; leave it out"
            );
            return new Route(from, to, setup, reference, [.. IdleOptions.OfChannel(Values, setup.Config)]);
        }
        catch (InvalidInputException error) when (error.Place.StartsWith("--", StringComparison.Ordinal))
        {
            // The setting at fault was left out, so it is known only by its flag.
            throw new InvalidInputException($"{place}: {error.Place[2..]}", error.Problem, error);
        }
    }

    private static Scenario ReadChanges(JsonElement list, string place)
    {
        JsonElement[] items = JsonFile.Items(list, $"{place}: changes");
        BadInput.ThrowIf(
            items.Length > Scenario.MaxChanges,
            place,
            $"has {items.Length} changes, and the limit is {Scenario.MaxChanges}"
        );
        string[] known = ["frame", "time", .. Names];
        foreach ((int index, JsonElement item) in items.Index())
        {
            RefuseClockOffset(JsonFile.Find(item, ClockOffset) is not null, $"{place}: change {index + 1}");

            // A scenario may also hold the link's settings, which would mean nothing here.
            JsonFile.Members(item, $"{place}: change {index + 1}", known);
        }

        return new Scenario(list, place);
    }

    private static void RefuseClockOffset(bool given, string place) =>
        BadInput.ThrowIf(
            given,
            $"{place}: {ClockOffset}",
            "would add or drop samples, and radios behind a broker keep time by counting them; leave it out"
        );
}
