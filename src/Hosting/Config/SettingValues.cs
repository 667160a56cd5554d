using System.Globalization;

namespace GhcLink.Hosting;

/// <summary>A setting's value as the user gave it.</summary>
/// <param name="Text">The value.</param>
/// <param name="Place">Where it was given, for errors: a flag, or a file and key.</param>
/// <param name="Folder">What a relative path in it is relative to; null for the working folder.</param>
internal sealed record SettingValue(string Text, string Place, string? Folder = null)
{
    public string Path =>
        Text.Trim().Length == 0 || Text.Contains('\0')
            ? throw new InvalidInputException(Place, "is not a file name")
            : System.IO.Path.GetFullPath(System.IO.Path.Combine(Folder ?? "", Text.Trim()));
}

/// <summary>Values by setting name, not yet parsed.</summary>
internal sealed class SettingValues : Dictionary<string, SettingValue>
{
    /// <summary>
    /// Takes the members of a JSON object. Null leaves a setting out, and an array is a list, as a sweep takes.
    /// </summary>
    public static SettingValues From(
        IEnumerable<KeyValuePair<string, JsonElement>> members,
        string place,
        string? folder
    )
    {
        var values = new SettingValues();
        foreach (
            (string name, JsonElement element) in members.Where(member => member.Value.ValueKind != JsonValueKind.Null)
        )
        {
            string at = $"{place}: {name}";
            JsonElement[] items = element.ValueKind == JsonValueKind.Array ? JsonFile.Items(element, at) : [element];
            values[name] = new SettingValue(
                string.Join(",", items.Select(item => JsonFile.Text(item, at))),
                at,
                folder
            );
        }

        return values;
    }

    /// <summary>These values, and those of <paramref name="defaults"/> that they do not override.</summary>
    public SettingValues Over(SettingValues defaults)
    {
        // Frames and duration may stand together, but a flag for one of them says when the run is to end. So it is
        // with an array and its number of antennas.
        bool Overridden(string name) =>
            Alternatives()
                .Concat<(string First, string Second)>([
                    ("frames", "duration"),
                    ("antennas", "tx-array"),
                    ("rx-antennas", "rx-array"),
                ])
                .Any(pair =>
                    (pair.First == name && ContainsKey(pair.Second)) || (pair.Second == name && ContainsKey(pair.First))
                );

        var merged = new SettingValues();
        foreach ((string name, SettingValue value) in defaults.Where(pair => !Overridden(pair.Key)).Concat(this))
        {
            merged[name] = value;
        }

        return merged;
    }

    /// <summary>Parses every value, and gives the edit that applies them all and checks the result.</summary>
    public Func<RunConfig, RunConfig> Parse(Action<string> warn, NamedFiles? files = null)
    {
        CheckAlternatives();
        files ??= new NamedFiles();
        return Combine([
            .. SettingTable
                .All.Where(setting => ContainsKey(setting.Name))
                .Select(setting => setting.Parse(this[setting.Name], files, warn)),
        ]);
    }

    public void CheckAlternatives()
    {
        NamedDoppler.RefuseTwoDopplers(this);
        foreach ((string first, string second) in Alternatives())
        {
            if (ContainsKey(first) && TryGetValue(second, out SettingValue? value))
            {
                throw new InvalidInputException(value.Place, $"cannot be given together with {first}; use one of them");
            }
        }
    }

    /// <summary>
    /// Applies edits in order and checks the result. An error names the place where the wrong value was given.
    /// </summary>
    public Func<RunConfig, RunConfig> Combine(Func<RunConfig, RunConfig>[] edits) =>
        config =>
        {
            try
            {
                config = edits.Aggregate(config, (current, edit) => edit(current));
                SettingRules.Check(config.Run);
                WaveformSettings.CheckRate(config);
                config.Rules(config.Link);
                return config;
            }
            catch (InvalidInputException error)
                when (error.Place.StartsWith("--", StringComparison.Ordinal) && Source(error.Place[2..]) is { } source)
            {
                string problem = (source.Key == error.Place[2..] ? "" : $"as {error.Place[2..]}, ") + error.Problem;
                string? inHertz = source.Key is "doppler-hz" or "speed" ? HertzProblem(config) : null;
                inHertz = inHertz is not null && source.Key == "speed" ? $"as a Doppler, {inHertz}" : inHertz;
                throw new InvalidInputException(source.Value.Place, inHertz ?? problem, error);
            }
        };

    /// <summary>The values as JSON members, with a codebook file's full path.</summary>
    public void WriteTo(JsonObject target)
    {
        foreach ((string name, SettingValue value) in this)
        {
            bool isFile =
                name == "codebook" && !Tx.Codebooks.Names.Contains(value.Text.Trim(), StringComparer.OrdinalIgnoreCase);
            target[name] =
                isFile ? value.Path
                : double.TryParse(value.Text, CultureInfo.InvariantCulture, out double number) ? number
                : value.Text;
        }
    }

    /// <summary>The rules go by cycles per frame, but a Doppler is refused in the unit that it was given in.</summary>
    private static string? HertzProblem(RunConfig config) =>
        BadInput.RangeProblem(
            config.Link.Doppler / config.FrameSeconds,
            0,
            Math.Round(config.MostDoppler(config.Link) / config.FrameSeconds, 6),
            " Hz"
        );

    /// <summary>Pairs that say the same thing in two ways.</summary>
    private static IEnumerable<(string First, string Second)> Alternatives() =>
        SettingTable
            .All.Where(setting => setting.InPlaceOf is not null)
            .Select(setting => (setting.InPlaceOf!, setting.Name))
            .Append(("doppler-hz", "speed"));

    /// <summary>The value that gave a setting: its own, or that of another which sets the same property.</summary>
    private KeyValuePair<string, SettingValue>? Source(string name) =>
        SettingTable.All.FirstOrDefault(setting => setting.Name == name) is Setting wrong
        && SettingTable.All.LastOrDefault(setting => setting.Member == wrong.Member && ContainsKey(setting.Name))
            is Setting given
            ? new(given.Name, this[given.Name])
            : null;
}
