using System.Diagnostics;
using System.Globalization;
using GhcLink.Channel;

namespace GhcLink.Hosting;

/// <summary>Turns any setting's value from text and into JSON, going by its type and notation.</summary>
internal static class SettingText
{
    /// <summary>Reads a value once, with any file that it names, and gives the edit that it stands for.</summary>
    public static Func<RunConfig, RunConfig> Parse(
        this Setting setting,
        SettingValue value,
        NamedFiles files,
        Action<string> warn
    ) =>
        setting switch
        {
            { Notation: Notation.CodebookNameOrFile } => FileSettings.ParseCodebook(value, files),
            { Notation: Notation.TraceFile } => FileSettings.ParseTrace(value, files, warn),
            { Notation: Notation.RayFile } => FileSettings.ParseRays(value, files, warn),
            { Notation: Notation.ProfileNameOrFile } => FileSettings.ParseProfile(value, files, warn),
            Setting<bool> typed => Edit(typed, value, Quantity.Boolean),
            Setting<int> { Notation: Notation.QamOrder } typed => Edit(typed, value, Quantity.QamOrder),
            Setting<int> { Notation: Notation.Hertz } typed => Edit(typed, value, text => WholeHertz(text)),
            Setting<int> typed => Edit(typed, value, Quantity.Int32),
            Setting<int?> { Notation: Notation.Mcs } typed => EditOrOff<int?>(typed, value, Mcs),
            Setting<int?> { Notation: Notation.Layers } typed => EditOrOff<int?>(typed, value, Layers),
            Setting<int?> typed => EditOrOff<int?>(typed, value, text => Quantity.Int32(text)),
            Setting<long> typed => Edit(typed, value, Quantity.Int64),
            Setting<long?> typed => Edit(typed, value, text => Quantity.Int64(text)),
            Setting<ulong> typed => Edit(typed, value, Quantity.UInt64),
            Setting<double> typed => Edit(typed, value, text => Real(typed, text)),
            Setting<double?> typed => Edit(typed, value, text => IsNullWord(typed, text) ? null : Real(typed, text)),
            Setting<Enum> typed => Edit(typed, value, text => Quantity.Name(typed.Get(new Setup()).GetType(), text)),
            Setting<PhaseNoiseMask?> typed => EditOrOff(typed, value, ImpairmentText.Mask),
            Setting<IqMismatch?> typed => EditOrOff(typed, value, text => ImpairmentText.Mismatch(text)),
            Setting<DcLevel?> typed => EditOrOff(typed, value, text => ImpairmentText.Dc(text)),
            Setting<AntennaArray?> typed => Edit(typed, value, Panel),
            Setting<Speed?> typed => Edit(typed, value, Quantity.Speed),
            Setting<string?> typed => Edit(typed, value, text => text),
            _ => throw new UnreachableException($"Setting {setting.Name} has a type that cannot be typed."),
        };

    /// <summary>The value in a stored config; null if it is left out.</summary>
    public static JsonNode? ToJson(this Setting setting, RunConfig config) =>
        !setting.IsStored(config)
            ? null
            : setting.ValueIn(config) switch
            {
                null => setting.NullWord,
                Enum choice => Quantity.Spell(choice),
                bool flag => flag,
                LinkSettings.AutoMcs when setting.Notation is Notation.Mcs or Notation.Layers => "auto",
                int number => number,
                long number => number,
                double number => number,

                // Many JSON tools round numbers past 2^53, so such a seed is stored as a string.
                ulong number and < 1UL << 53 => number,
                object other => FormattableString.Invariant($"{other}"),
            };

    private static Func<RunConfig, RunConfig> Edit<T>(Setting<T> setting, SettingValue value, Func<string, T> parse)
    {
        T parsed = Quantity.At(value.Place, value.Text, text => WithHint(setting, text, parse));
        return config => (RunConfig)setting.Set(config, parsed);
    }

    private static T WithHint<T>(Setting setting, string text, Func<string, T> parse)
    {
        try
        {
            return parse(text);
        }
        catch (FormatException error) when (Hint(setting, text.Trim().ToLowerInvariant()) is string hint)
        {
            throw new FormatException($"{Wording.Quote(text)} is not allowed; {hint}", error);
        }
    }

    private static string? Hint(Setting setting, string text) =>
        setting.Use.HasFlag(SettingUse.Link)
        && text.Split(':') is [_, _, ..] parts
        && parts.All(part => double.TryParse(part, CultureInfo.InvariantCulture, out _))
            ? "only ghclink sweep takes a range, as FIRST:STEP:LAST"
            : setting.Hint?.Invoke(text);

    private static Func<RunConfig, RunConfig> EditOrOff<T>(
        Setting<T?> setting,
        SettingValue value,
        Func<string, T> parse
    ) => Edit(setting, value, text => IsNullWord(setting, text) ? default : parse(text));

    private static int WholeHertz(string text) =>
        Quantity.Hertz(text) is double hertz && double.IsInteger(hertz) && Math.Abs(hertz) <= int.MaxValue
            ? (int)hertz
            : throw new FormatException($"{Wording.Quote(text)} is not a whole number of hertz, such as 15k");

    private static int? Mcs(string text) =>
        text.Trim().Equals("auto", StringComparison.OrdinalIgnoreCase) ? LinkSettings.AutoMcs
        : double.TryParse(text, CultureInfo.InvariantCulture, out double row)
        && double.IsInteger(row)
        && row is >= 0 and < 1000
            ? (int)row
        : throw new FormatException($"{Wording.Quote(text)} is not an MCS; use a whole number from 0, auto or off");

    private static int? Layers(string text) =>
        text.Trim().Equals("auto", StringComparison.OrdinalIgnoreCase) ? LinkSettings.AutoLayers
        : double.TryParse(text, CultureInfo.InvariantCulture, out double count) && count is 1 or 2 or 3 or 4
            ? (int)count
        : throw new FormatException($"{Wording.Quote(text)} is not a number of layers; use 1 to 4, auto or off");

    private static AntennaArray Panel(string text) =>
        Array.ConvertAll(text.Split(['x', 'X', '×']), part => byte.TryParse(part, out byte size) ? size : 0)
            is [> 0 and var rows, > 0 and var columns, (1 or 2) and var polarisations]
        && rows * columns * polarisations <= AntennaArray.MaxPorts
            ? new AntennaArray(rows, columns, polarisations)
            : throw new FormatException(
                $"{Wording.Quote(text)} is not an array; use rows, columns and 1 or 2 polarisations, such as 2x4x2, "
                    + $"with at most {AntennaArray.MaxPorts} ports"
            );

    private static bool IsNullWord(Setting setting, string text) =>
        text.Trim().Equals(setting.NullWord, StringComparison.OrdinalIgnoreCase);

    private static double Real(Setting setting, string text) =>
        setting.Notation switch
        {
            Notation.Decibels => Quantity.Decibels(text),
            Notation.PowerRatio => Quantity.PowerRatio(text),
            Notation.Hertz => Quantity.Hertz(text),
            Notation.Seconds => Quantity.Seconds(text),
            Notation.Degrees => Quantity.Real(text, "deg"),
            Notation.PartsPerMillion => Quantity.Real(text, "ppm"),
            _ => Quantity.Real(text),
        };
}
