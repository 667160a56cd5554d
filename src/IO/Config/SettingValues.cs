using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using GhcLink.Pipeline;

namespace GhcLink.IO;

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
        bool Overridden(string name) =>
            SettingTable.Alternatives.Any(pair =>
                (pair.Item1 == name && ContainsKey(pair.Item2)) || (pair.Item2 == name && ContainsKey(pair.Item1))
            );

        var merged = new SettingValues();
        foreach ((string name, SettingValue value) in defaults.Where(pair => !Overridden(pair.Key)).Concat(this))
        {
            merged[name] = value;
        }

        return merged;
    }

    /// <summary>Parses every value, and gives the edit that applies them all and checks the result.</summary>
    public Func<RunConfig, RunConfig> Parse(Action<string> warn)
    {
        CheckAlternatives();
        return Combine([
            .. SettingTable
                .All.Where(setting => ContainsKey(setting.Name))
                .Select(setting => setting.Parse(this[setting.Name], warn)),
        ]);
    }

    /// <summary>Frames and duration may stand together: the run ends at whichever comes first.</summary>
    public void CheckAlternatives()
    {
        foreach ((string first, string second) in SettingTable.Alternatives.Where(pair => pair.Item1 != "frames"))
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
                SettingRules.Check(config.Link);
                return config;
            }
            catch (InvalidInputException error)
                when (error.Place.StartsWith("--", StringComparison.Ordinal) && Source(error.Place[2..]) is { } source)
            {
                throw new InvalidInputException(
                    source.Value.Place,
                    (source.Key == error.Place[2..] ? "" : $"as {error.Place[2..]}, ") + error.Problem,
                    error
                );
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

    private KeyValuePair<string, SettingValue>? Source(string name)
    {
        string? alternative = name switch
        {
            "snr" => "ebn0",
            "doppler" => "doppler-hz",
            "rate" => "sample-rate",
            _ => null,
        };
        string key = ContainsKey(name) ? name : alternative ?? name;
        return TryGetValue(key, out SettingValue? value) ? new(key, value) : null;
    }
}
