using System.Reflection;

namespace GhcLink.IO;

/// <summary>The configs of samples/configs, which are built in so that a name can stand for one.</summary>
internal static class Presets
{
    public const string Key = "preset";

    private const string Prefix = "preset.";

    private static readonly Assembly Holder = typeof(Presets).Assembly;

    public static IReadOnlyList<string> Names { get; } =
    [
        .. Holder
            .GetManifestResourceNames()
            .Where(resource => resource.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(resource => resource[Prefix.Length..])
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>The values, and those of the preset, if there is one, that they do not override.</summary>
    public static SettingValues Under(SettingValues values, SettingValue? preset) =>
        preset is null ? values : NamedDoppler.Layer(values, Read(preset));

    private static SettingValues Read(SettingValue preset)
    {
        string name =
            Names.FirstOrDefault(known => known.Equals(preset.Text.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new InvalidInputException(
                preset.Place,
                $"{Wording.Quote(preset.Text)} is unknown; use {string.Join(", ", Names)}"
            );
        using var text = new StreamReader(Holder.GetManifestResourceStream(Prefix + name)!);
        string place = $"{Key} {name}";
        return ConfigFile.From(JsonFile.Parse(text.ReadToEnd(), place), place).Values;
    }
}
