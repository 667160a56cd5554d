using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace GhcLink.Tests.Golden;

/// <summary>
/// Turns an output into lines, one for each fact, so that a new field or column adds a line and changes none.
/// </summary>
internal static class Digest
{
    /// <summary>Fields whose values come from the clock.</summary>
    private const string ClockFields =
        @"(^|\.)(seconds|cpu_seconds|msps|mbps|late_frames|late_samples|latency_us(\..*)?)$";

    /// <summary>Lines of progress or lateness, of which a slower run prints more.</summary>
    private const string Progress = @"^[\d.]+ s: |^\d+ of \d+ points in |^warning: this machine ";

    /// <summary>Figures in text that come from the clock.</summary>
    private const string ClockFigures =
        @"(?<=\bin )[\d.]+ m?s\b|[\d.,]+(?= (Msamples/s|late\b|times real time))|(?<=(p[\d.]+|max) )[\d.]+(?= us)";

    public static IEnumerable<string> OfFile(string path) =>
        Path.GetExtension(path) switch
        {
            ".json" or ".sigmf-meta" => OfJson(File.ReadAllText(path)),
            ".jsonl" => OfColumns(File.ReadLines(path).SelectMany(JsonCells)),
            ".csv" => OfColumns(Links.Table(path).SelectMany(row => row.Select(cell => (cell.Key, cell.Value)))),
            _ => [$"{new FileInfo(path).Length} bytes, {Hash(File.ReadAllBytes(path))}"],
        };

    public static IEnumerable<string> OfOutput(string text) => text.StartsWith('{') ? OfJson(text) : OfText(text);

    /// <summary>The name of every field, at any depth.</summary>
    public static IEnumerable<string> OfFieldNames(string json) =>
        Fields(JsonElement.Parse(json), "").Select(field => Regex.Replace(field.Name, @"\[\d+\]", "[]")).Distinct();

    /// <summary>Each instrument's name, unit and kind, and the tags of its series, from the console exporter.</summary>
    public static IEnumerable<string> OfTelemetry(string export) =>
        Regex
            .Matches(
                export,
                @"(?s)Metric Name: ([^,]+),[^\n]*?(Unit: [^\n]*|Metric Type: [^\n]*)\n(.*?)(?=Metric Name|$)"
            )
            .SelectMany(metric =>
                Regex
                    .Matches(metric.Groups[3].Value, @"Z\] ([^\n]+)")
                    .SelectMany(series => Regex.Matches(series.Groups[1].Value, @"\S+: \S+"))
                    .Select(tag => $"{metric.Groups[1]}, tag {tag}")
                    .Append($"{metric.Groups[1]}, {metric.Groups[2]}")
            )
            .Distinct()
            .Order(StringComparer.Ordinal);

    /// <summary>Runs of spaces become one, since a longer label added to a table moves its other columns.</summary>
    private static IEnumerable<string> OfText(string text) =>
        text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Where(line => !Regex.IsMatch(line, Progress))
            .Select(line => Regex.Replace(Regex.Replace(line, " +", " "), ClockFigures, "*"));

    private static IEnumerable<string> OfJson(string json) =>
        Fields(JsonElement.Parse(json), "")
            .Where(field => field.Value.ValueKind != JsonValueKind.Object)
            .Select(field => $"{field.Name} = {(Regex.IsMatch(field.Name, ClockFields) ? "*" : Show(field.Value))}")
            .Order(StringComparer.Ordinal);

    private static string Show(JsonElement value) =>
        value.ValueKind != JsonValueKind.Array ? value.GetRawText()
        : HasObjects(value) ? $"{value.GetArrayLength()} items"
        : JsonSerializer.Serialize(value) is { Length: <= 100 } text ? text
        : $"{value.GetArrayLength()} items, {Hash(JsonSerializer.SerializeToUtf8Bytes(value))}";

    private static bool HasObjects(JsonElement array) =>
        array.EnumerateArray().Any(item => item.ValueKind == JsonValueKind.Object);

    private static IEnumerable<(string Name, JsonElement Value)> Fields(JsonElement json, string name)
    {
        IEnumerable<(string Name, JsonElement Value)> children = json.ValueKind switch
        {
            JsonValueKind.Object => json.EnumerateObject().Select(field => ($"{name}.{field.Name}", field.Value)),
            JsonValueKind.Array when HasObjects(json) => json.EnumerateArray()
                .Select((item, n) => ($"{name}[{n}]", item)),
            _ => [],
        };
        return children.SelectMany(child => Fields(child.Value, child.Name).Prepend(child));
    }

    private static IEnumerable<(string, string)> JsonCells(string row) =>
        JsonElement.Parse(row).EnumerateObject().Select(cell => (cell.Name, cell.Value.GetRawText()));

    private static IEnumerable<string> OfColumns(IEnumerable<(string Name, string Value)> cells) =>
        cells
            .GroupBy(cell => cell.Name, cell => cell.Value)
            .Select(column =>
                Regex.IsMatch(column.Key, ClockFields)
                    ? $"{column.Key}: {column.Count()} rows"
                    : $"{column.Key}: {column.Count()} rows, {Hash(Encoding.UTF8.GetBytes(string.Join('\n', column)))}"
            );

    private static string Hash(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes))[..16];
}
