namespace GhcLink.Hosting;

/// <summary>A config: a JSON object of settings by name, with an optional list of changes as in a scenario.</summary>
internal sealed record ConfigFile(SettingValues Values, Scenario? Changes)
{
    public const int Version = 1;

    private const string Reference = "reference-power";

    private static readonly string[] Keys =
    [
        .. SettingTable.All.Select(setting => setting.Name),
        "changes",
        "version",
        Presets.Key,
        Reference,
        .. StreamOptions.Keys,
    ];

    /// <summary>The signal power that a channel's SNR refers to.</summary>
    public double? ReferencePower { get; init; }

    /// <summary>For <c>channel</c>. They stay among the values too, so that another command can name them.</summary>
    public StreamOptions Stream { get; init; } = new();

    /// <summary>The file's settings that the command does not have.</summary>
    public IReadOnlyList<string> LeftOut { get; init; } = [];

    /// <param name="path">The file.</param>
    /// <param name="preset">A preset in place of any that the file names.</param>
    public static ConfigFile Read(string path, SettingValue? preset = null) => From(JsonFile.Read(path), path, preset);

    /// <summary>
    /// Takes a config, or a summary or run record that has one under <c>config</c>, or SigMF metadata that has one.
    /// </summary>
    public static ConfigFile From(JsonElement root, string path, SettingValue? preset = null)
    {
        JsonElement? global = JsonFile.Find(root, "global");
        root = JsonFile.Find(global ?? root, global is null ? "config" : "ghclink:config") ?? root;
        JsonFile.CheckVersion(root, path, Version);
        Dictionary<string, JsonElement> members = JsonFile.Members(root, path, Keys);
        members.Remove("version");
        if (global is JsonElement recording && JsonFile.Find(recording, "core:sample_rate") is JsonElement rate)
        {
            members.TryAdd("sample-rate", rate);
        }

        Scenario? changes =
            members.Remove("changes", out JsonElement list) && list.ValueKind != JsonValueKind.Null
                ? new(list, path)
                : null;
        var values = SettingValues.From(members, path, Path.GetDirectoryName(Path.GetFullPath(path)));
        double? reference = values.Remove(Reference, out SettingValue? power)
            ? Quantity.At(power.Place, power.Text, Quantity.PowerRatio)
            : null;
        values.Remove(Presets.Key, out SettingValue? named);
        return new ConfigFile(Presets.Under(values, preset ?? named), changes)
        {
            ReferencePower = reference,
            Stream = StreamOptions.From(values),
        };
    }

    public static JsonObject ToJson(RunConfig config)
    {
        var json = new JsonObject { ["version"] = Version };
        foreach (Setting setting in SettingTable.All)
        {
            if (setting.ToJson(config) is JsonNode value)
            {
                json[setting.Name] = value;
            }
        }

        if (config.Changes.Count > 0)
        {
            json["changes"] = Scenario.ToJson(config);
        }

        return json;
    }

    /// <summary>A link that left out one of these would give the results of another channel.</summary>
    public void RefuseChannelSettings()
    {
        foreach (
            Setting setting in SettingTable.All.Where(each =>
                each.Use == SettingUse.Channel && Values.ContainsKey(each.Name)
            )
        )
        {
            throw new InvalidInputException(
                Values[setting.Name].Place,
                "applies to the channel and broker commands, and not to the link"
            );
        }

        if (Array.Find(StreamOptions.Keys, Values.ContainsKey) is string key)
        {
            throw new InvalidInputException(Values[key].Place, "applies to the channel command, and not to the link");
        }
    }

    /// <summary>Changes after <paramref name="lastFrame"/> are left out, and their files not read.</summary>
    public RunConfig Build(Action<string> warn, long lastFrame = long.MaxValue)
    {
        RefuseChannelSettings();
        var start = new RunConfig();
        RunConfig config = Values.Parse(warn, start.Files)(start);
        BadInput.ThrowIf(
            Values.GetValueOrDefault("pilots")?.Place == "--pilots" && config.Link.Csi != CsiMode.Pilots,
            "--pilots",
            "needs --csi pilots"
        );
        return Changes?.AddTo(config, warn, lastFrame) ?? config;
    }
}
