using System.Collections;
using System.Globalization;

namespace GhcLink.Cli;

/// <summary>
/// The OTEL_* variables, read as OpenTelemetry specifies: an empty one is not set, and a wrong one is named and left
/// out. Given several names, a method takes the first that has a right value.
/// </summary>
internal sealed class OtelVariables(IReadOnlyDictionary<string, string> values, Action<string> warn)
{
    public const string ExportTimeout = "OTEL_METRIC_EXPORT_TIMEOUT";

    private static readonly (string Name, string[] Choices)[] SdkChoices =
    [
        ("OTEL_METRICS_EXEMPLAR_FILTER", ["always_on", "always_off", "trace_based"]),
        ("OTEL_EXPORTER_OTLP_METRICS_TEMPORALITY_PREFERENCE", ["cumulative", "delta", "lowmemory"]),
        (
            "OTEL_EXPORTER_OTLP_METRICS_DEFAULT_HISTOGRAM_AGGREGATION",
            ["explicit_bucket_histogram", "base2_exponential_bucket_histogram"]
        ),
    ];

    private static readonly (string Name, int Least)[] SdkNumbers =
    [
        ("OTEL_METRIC_EXPORT_INTERVAL", 1),
        ("OTEL_METRIC_EXPORT_MAX_BATCH_SIZE", 1),
        (ExportTimeout, 0),
    ];

    private readonly HashSet<string> warned = [];

    public static Dictionary<string, string> OfProcess() =>
        Environment
            .GetEnvironmentVariables()
            .Cast<DictionaryEntry>()
            .ToDictionary(
                entry => (string)entry.Key,
                entry => entry.Value as string ?? "",
                OperatingSystem.IsWindows() ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal
            );

    /// <summary>Those of the variables that are set, in the order asked.</summary>
    public IEnumerable<OtelVariable> Given(params string[] names) =>
        names
            .Select(name => new OtelVariable(name, values.GetValueOrDefault(name, "").Trim()))
            .Where(variable => variable.Value.Length > 0);

    public string? Choice(string[] choices, params string[] names) =>
        First(names, choices.Contains, $"use {string.Join(", ", choices)}");

    public int? Number(int least, params string[] names) =>
        First(
            names,
            text => int.TryParse(text, NumberStyles.AllowLeadingSign, null, out int number) && number >= least,
            $"use a whole number from {least} to {int.MaxValue}, with no unit"
        )
            is string digits
            ? int.Parse(digits)
            : null;

    public void Warn(string name, string problem)
    {
        if (warned.Add($"{name} {problem}"))
        {
            warn($"{name}: {problem}");
        }
    }

    /// <summary>
    /// Checks the variables that the SDK reads by itself, which passes over some wrong values and throws on others.
    /// Gives the values that it should find.
    /// </summary>
    public List<(string Name, string? Value)> CheckForSdk(Exporter exporter)
    {
        NameUnsupported(exporter);
        foreach ((string name, string list) in Given("OTEL_RESOURCE_ATTRIBUTES"))
        {
            foreach ((int index, string item) in list.Split(',').Index())
            {
                if (item.Trim() is [_, ..] pair && pair.IndexOf('=') < 1)
                {
                    Warn(name, $"item {index + 1} is not key=value, and is left out");
                }
            }
        }

        // A timeout of 0 is no limit, but the SDK would give up at once.
        static string? Spell(int? number) => (number == 0 ? int.MaxValue : number)?.ToString();
        return
        [
            .. SdkChoices.Select(each => (each.Name, Choice(each.Choices, each.Name))),
            .. SdkNumbers.Select(each => (each.Name, Spell(Number(each.Least, each.Name)))),
        ];
    }

    private void NameUnsupported(Exporter exporter)
    {
        foreach ((string name, _) in Given("OTEL_CONFIG_FILE", "OTEL_EXPERIMENTAL_CONFIG_FILE"))
        {
            Warn(name, "is not supported; use the other OTEL_* variables");
        }

        string chosen = IO.Quantity.Spell(exporter);
        foreach ((string name, string value) in Given("OTEL_METRICS_EXPORTER"))
        {
            if (!value.Equals(chosen, StringComparison.OrdinalIgnoreCase))
            {
                Warn(name, $"{Wording.Quote(value)} is not used, since the flag chooses {chosen}");
            }
        }

        string[] known =
        [
            .. OtlpSettings.Names,
            .. SdkChoices.Select(each => each.Name),
            .. SdkNumbers.Select(each => each.Name),
        ];
        foreach ((string name, _) in Given([.. values.Keys.Where(IsForMetrics).Except(known).Order()]))
        {
            Warn(name, "is not supported");
        }
    }

    /// <summary>Variables for traces and logs are other programs' business.</summary>
    private static bool IsForMetrics(string name) =>
        name.Split('_')
            is ["OTEL", "METRIC", ..]
                or ["OTEL", "EXPORTER", "OTLP", not ("TRACES" or "SPAN" or "LOGS" or "PROFILES"), ..];

    private string? First(string[] names, Func<string, bool> isRight, string advice)
    {
        foreach ((string name, string value) in Given(names))
        {
            if (value.ToLowerInvariant() is string text && isRight(text))
            {
                return text;
            }

            Warn(name, $"{Wording.Quote(value)} is ignored; {advice}");
        }

        return null;
    }
}

internal sealed record OtelVariable(string Name, string Value);
