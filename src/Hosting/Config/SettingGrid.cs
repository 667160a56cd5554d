using System.Globalization;

namespace GhcLink.Hosting;

/// <summary>
/// Expands settings whose values are lists, such as <c>a,b</c> or <c>0:2:30</c>, into every combination.
/// </summary>
internal static class SettingGrid
{
    private static readonly string[] OnlyOfdm =
    [
        "scs",
        "resource-blocks",
        "subband",
        "profile",
        "delay-spread",
        "mimo-correlation",
        "heading",
        "ray-rate",
        "rays",
    ];

    private static readonly string[] OnlySingleCarrier = ["frame-symbols", "pilots", "sample-rate"];

    /// <summary>The SNR varies fastest, so that a curve's points are neighbours.</summary>
    public static List<RunConfig> Expand(SettingValues values, int limit, Action<string> warn)
    {
        bool mixed = Mixes(values, "mcs", "off"),
            bothWaveforms = Mixes(values, "waveform", "single");
        (mixed ? Without(values, "qam") : values).CheckAlternatives();
        var start = new RunConfig();
        Setting[] given = [.. SettingTable.All.Where(setting => values.ContainsKey(setting.Name))];
        Func<RunConfig, RunConfig>[][] choices =
        [
            .. given.Select(setting =>
                (Func<RunConfig, RunConfig>[])
                    [
                        .. Items(values[setting.Name], MayBeFile(setting), limit, warn)
                            .Select(item => setting.Parse(item, start.Files, warn)),
                    ]
            ),
        ];
        double count = choices.Aggregate(1.0, (product, options) => product * options.Length);
        BadInput.ThrowIf(count > limit, "sweep", $"the lists make {count} points, and the limit is {limit}");

        int[] slowestFirst = [.. Enumerable.Range(0, given.Length).OrderBy(i => given[i].Name is "snr" or "ebn0")];
        return
        [
            .. Enumerable
                .Range(0, (int)count)
                .Select(point =>
                {
                    var edits = new Func<RunConfig, RunConfig>[given.Length];
                    foreach (int i in slowestFirst.Reverse())
                    {
                        (point, int choice) = Math.DivRem(point, choices[i].Length);
                        edits[i] = choices[i][choice];
                    }

                    LinkSettings With(string name) =>
                        edits[Array.FindIndex(given, each => each.Name == name)](start).Link;
                    string[] forOthers =
                    [
                        .. !mixed ? []
                        : With("mcs").IsCoded ? ["qam"]
                        : CodingSettings.All.Select(each => each.Name),
                        .. !bothWaveforms ? []
                        : With("waveform").IsOfdm ? OnlySingleCarrier
                        : OnlyOfdm,
                    ];
                    return values.Combine([.. edits.Where((_, i) => !forOthers.Contains(given[i].Name))])(start);
                }),
        ];
    }

    /// <summary>Whether a list has two kinds of point. Each then takes only the settings that it can use.</summary>
    private static bool Mixes(SettingValues values, string name, string plain) =>
        values.GetValueOrDefault(name)?.Text.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries) is { } list
        && list.Contains(plain)
        && list.Any(item => item != plain);

    private static SettingValues Without(SettingValues values, string name)
    {
        SettingValues rest = values.Over([]);
        rest.Remove(name);
        return rest;
    }

    private static bool MayBeFile(Setting setting) =>
        setting.Notation
            is Notation.CodebookNameOrFile
                or Notation.TraceFile
                or Notation.ProfileNameOrFile
                or Notation.RayFile;

    private static IEnumerable<SettingValue> Items(SettingValue value, bool mayBeFile, int limit, Action<string> warn) =>
        mayBeFile && File.Exists(value.Path)
            ? [value]
            : value
                .Text.Split(',', StringSplitOptions.TrimEntries)
                .SelectMany(item =>
                    mayBeFile || !item.Contains(':')
                        ? [item]
                        : Quantity.At(value.Place, item, range => Range(range, limit, text => warn($"{value.Place}: {text}")))
                )
                .Select(item => value with { Text = item });

    /// <summary>In decimal, so that 0:0.1:1 has eleven round values.</summary>
    private static IEnumerable<string> Range(string text, int limit, Action<string> warn)
    {
        string unit = Speed
            .Units.Keys.Append("dB")
            .FirstOrDefault(each => text.EndsWith(each, StringComparison.OrdinalIgnoreCase))
            ?? "";
        double Value(string part) =>
            unit == "" ? Quantity.Hertz(part)
            : unit == "dB" ? Quantity.Decibels(part)
            : Quantity.Real(part.Replace(unit, "", StringComparison.OrdinalIgnoreCase));
        double[] parts = [.. text.Split(':').Select(Value)];
        if (
            parts.Length > 3
            || parts.Any(part => Math.Abs(part) > 1e15)
            || (parts.Length == 3 && Math.Abs(parts[1]) < 1e-12)
        )
        {
            throw new FormatException(
                $"{Wording.Quote(text)} is not a range; use FIRST:STEP:LAST with a step other than 0, such as 0:2:30"
            );
        }

        decimal first = (decimal)parts[0];
        decimal step = parts.Length == 3 ? (decimal)parts[1] : 1;
        decimal last = (decimal)parts[^1];
        decimal steps = Math.Floor((last - first) / step);

        // Python and many tools put the step last.
        if (parts.Length == 3 && first + steps * step != last && last > 0 && (step - first) / last >= 2 && steps < 2)
        {
            string advice = FormattableString.Invariant(
                $"the step goes in the middle, so did you mean {first}:{last}:{step}?"
            );
            warn(
                steps == 1
                    ? $"{Wording.Quote(text)} has only two values; {advice}"
                    : throw new FormatException($"{Wording.Quote(text)} is no range; {advice}")
            );
        }

        return steps >= 0 && steps < limit
            ? Enumerable
                .Range(0, (int)steps + 1)
                .Select(i => (first + i * step).ToString(CultureInfo.InvariantCulture) + unit)
            : throw new FormatException(
                $"{Wording.Quote(text)} has {(steps < 0 ? "no values" : $"more than {limit} values")}; use FIRST:STEP:LAST, such as 0:2:30"
            );
    }
}
