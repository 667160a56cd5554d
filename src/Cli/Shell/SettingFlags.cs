using System.CommandLine;
using GhcLink.IO;

namespace GhcLink.Cli;

/// <summary>A flag for each of some settings, and <c>--config</c> for a file of them.</summary>
internal sealed class SettingFlags(IEnumerable<Setting> settings)
{
    private readonly Option<string>[] flags =
    [
        .. settings.Select(setting => CommandLine.Text($"--{setting.Name}", "value", setting.Help)),
    ];
    private readonly Option<string> config = CommandLine.Text(
        "--config",
        "file",
        "JSON with these names as keys; flags win"
    );

    public IEnumerable<Option> Options => [.. flags, config];

    public string? ConfigPath(ParseResult parsed) => parsed.GetValue(config);

    /// <summary>The flags given, over the config's values for the settings that this command has.</summary>
    public ConfigFile Read(ParseResult parsed)
    {
        var given = new SettingValues();
        foreach (Option<string> flag in flags.Where(flag => parsed.GetValue(flag) is not null))
        {
            given[flag.Name[2..]] = new SettingValue(parsed.GetValue(flag)!, flag.Name);
        }

        if (ConfigPath(parsed) is not string path)
        {
            return new ConfigFile(given, null);
        }

        ConfigFile file = ConfigFile.Read(path);

        // A command that is not paced still needs the rate, to turn hertz into a normalised Doppler.
        if (
            !Has("rate")
            && file.Values.TryGetValue("rate", out SettingValue? rate)
            && !rate.Text.Contains("max", StringComparison.OrdinalIgnoreCase)
        )
        {
            file.Values["sample-rate"] = rate;
        }

        file.Values.Keys.Where(name => !Has(name)).ToList().ForEach(name => file.Values.Remove(name));
        return file with { Values = given.Over(file.Values) };
    }

    private bool Has(string name) => flags.Any(flag => flag.Name == $"--{name}");
}
