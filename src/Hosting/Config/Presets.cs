using System.Globalization;
using System.Reflection;

namespace GhcLink.Hosting;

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
        preset is null ? values : NamedDoppler.Layer(values, WithoutWhatIsOverruled(Read(preset), values));

    public static bool Gave(SettingValue value) => value.Place.StartsWith($"{Key} ", StringComparison.Ordinal);

    /// <summary>A user who turns a part off should not have to undo each of the preset's settings for it.</summary>
    private static SettingValues WithoutWhatIsOverruled(SettingValues preset, SettingValues given)
    {
        string[] paths = ["profile", "delay-spread", "mimo-correlation"];
        bool Is(string name, params string[] texts) =>
            texts.Contains(given.GetValueOrDefault(name)?.Text.Trim(), StringComparer.OrdinalIgnoreCase);
        static int? Number(SettingValues values, string name) =>
            int.TryParse(values.GetValueOrDefault(name)?.Text, CultureInfo.InvariantCulture, out int number)
                ? number
                : null;
        (bool Holds, string[] Names)[] rules =
        [
            (
                Is("mcs", "off") || (given.ContainsKey("qam") && !given.ContainsKey("mcs")),
                ["mcs-table", "harq", "iterations", "target-bler"]
            ),
            (Is("waveform", "single"), ["scs", "resource-blocks", "subband", .. paths]),
            (Is("fading", "none", "block") || given.ContainsKey("channel-trace"), paths),
            (Number(given, "resource-blocks") < Number(preset, "subband"), ["subband"]),
        ];
        foreach (string name in rules.Where(rule => rule.Holds).SelectMany(rule => rule.Names))
        {
            preset.Remove(name);
        }

        return preset;
    }

    private static SettingValues Read(SettingValue preset)
    {
        string name = Names.FirstOrDefault(known =>
            known.Equals(preset.Text.Trim(), StringComparison.OrdinalIgnoreCase)
        )
            ?? throw new InvalidInputException(
                preset.Place,
                $"{Wording.Quote(preset.Text)} is unknown; use {string.Join(", ", Names)}"
            );
        using var text = new StreamReader(Holder.GetManifestResourceStream(Prefix + name)!);
        string place = $"{Key} {name}";
        return ConfigFile.From(JsonFile.Parse(text.ReadToEnd(), place), place).Values;
    }
}
