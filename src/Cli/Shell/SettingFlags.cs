namespace GhcLink.Cli;

/// <summary>A flag for each of some settings, <c>--config</c> for a file of them, and a link's presets.</summary>
internal sealed class SettingFlags(IEnumerable<Setting> settings)
{
    private readonly Option<string>[] flags = [.. settings.Select(setting => new SettingFlag(setting))];
    private readonly Option<string> config = Text(
        "--config",
        "file",
        "JSON with these names as keys; flags win"
    );

    private readonly Option<string> preset = Text(
        $"--{Presets.Key}",
        "name",
        $"A ready link: {string.Join(", ", Presets.Names)}; flags and a config win"
    );

    /// <summary>For a command that takes changes, to add to its options.</summary>
    public Option<string> ScenarioFlag { get; } =
        Text("--scenario", "file", "JSON list of changes of settings, by frame or time");

    public IEnumerable<Option> Options => IsForLink ? [.. flags, preset, config] : [.. flags, config];

    private bool IsForLink => Has("waveform");

    public string? ConfigPath(ParseResult parsed) => parsed.GetValue(config);

    public string?[] Files(ParseResult parsed) => [ConfigPath(parsed), parsed.GetValue(ScenarioFlag)];

    /// <summary>The flags given, over the config's values for the settings that this command has.</summary>
    public ConfigFile Read(ParseResult parsed)
    {
        ConfigFile merged = Merge(parsed);

        // The link's rules cannot tell a flag that repeats the default from no flag.
        foreach (string name in (string[])["frame-symbols", "pilots"])
        {
            BadInput.ThrowIf(
                IsOfdm(merged.Values) && merged.Values.GetValueOrDefault(name)?.Place == $"--{name}",
                $"--{name}",
                "applies only to a single carrier; with ofdm a slot has its own size and pilots"
            );
        }

        return parsed.GetValue(ScenarioFlag) is string path ? merged with { Changes = Scenario.Read(path) } : merged;
    }

    private ConfigFile Merge(ParseResult parsed)
    {
        var given = new SettingValues();
        foreach (Option<string> flag in flags.Where(flag => parsed.GetResult(flag) is not null))
        {
            given[flag.Name[2..]] = new SettingValue(parsed.GetValue(flag) ?? "true", flag.Name);
        }

        BadInput.ThrowIf(
            given.TryGetValue("sample-rate", out SettingValue? named) && Hertz(Paced(given) ?? named) != Hertz(named),
            "--sample-rate",
            "a paced link runs at its --rate; give only that, or --rate max"
        );
        SettingValue? ready = IsForLink && parsed.GetValue(preset) is string text ? new(text, preset.Name) : null;
        if (ConfigPath(parsed) is not string path)
        {
            return new ConfigFile(Presets.Under(given, ready), null);
        }

        ConfigFile file = ConfigFile.Read(path, ready);
        DropStaleRate(file.Values, given);

        // A link that is not paced keeps the config's rate as that of link time, on which a Doppler in hertz depends.
        bool onlyPaces = IsOfdm(file.Values) && (IsForLink || file.Values.ContainsKey("sample-rate"));
        if (!onlyPaces && (!Has("rate") || given.ContainsKey("rate")) && Paced(file.Values) is SettingValue rate)
        {
            file.Values["sample-rate"] = rate;
        }

        if (IsForLink)
        {
            file.RefuseChannelSettings();
        }
        else if (
            Has("doppler")
            && IsOfdm(file.Values)
            && given.Over(file.Values).GetValueOrDefault("doppler") is { Folder: not null } slot
        )
        {
            throw new InvalidInputException(slot.Place, "is per OFDM slot, which a channel lacks; add --doppler-hz");
        }

        List<string> others = [.. file.Values.Keys.Where(name => !Has(name))];
        others.ForEach(name => file.Values.Remove(name));
        return file with
        {
            Values = IsForLink ? NamedDoppler.Layer(given, file.Values) : given.Over(file.Values),
            LeftOut = others,
        };
    }

    /// <summary>
    /// A flag that changes a waveform's size sets the sample rate too, and so overrides the config's.
    /// </summary>
    private static void DropStaleRate(SettingValues stored, SettingValues given)
    {
        bool resized = given.Keys.Any(name => name is "waveform" or "scs" or "resource-blocks");
        if (resized && (IsOfdm(given) || IsOfdm(stored)))
        {
            stored.Remove("sample-rate");
            if (Paced(stored) is not null)
            {
                stored.Remove("rate");
            }
        }
    }

    private static bool IsOfdm(SettingValues values) =>
        values.GetValueOrDefault("waveform")?.Text.Trim().Equals("ofdm", StringComparison.OrdinalIgnoreCase) is true;

    /// <summary>The rate, unless it is missing or max.</summary>
    private static SettingValue? Paced(SettingValues values) =>
        values.GetValueOrDefault("rate") is SettingValue rate
        && !rate.Text.Contains("max", StringComparison.OrdinalIgnoreCase)
            ? rate
            : null;

    private static double Hertz(SettingValue rate) => Quantity.At(rate.Place, rate.Text, Quantity.Hertz);

    private bool Has(string name) => flags.Any(flag => flag.Name == $"--{name}");
}
