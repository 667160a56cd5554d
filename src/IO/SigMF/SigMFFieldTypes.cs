using System.Globalization;
using System.Text.Json;

namespace GhcLink.IO;

/// <summary>The types that SigMF's schema asks for, so that what is carried makes valid metadata.</summary>
internal static class SigMFFieldTypes
{
    private static readonly Dictionary<string, Func<JsonElement, JsonElement?>> Types = new[]
    {
        (
            "author description hw license recorder data_doi meta_doi collection label comment generator uuid",
            Kind(JsonValueKind.String)
        ),
        ("geolocation", Kind(JsonValueKind.Object)),
        ("frequency freq_lower_edge freq_upper_edge", Hertz),
        ("offset global_index", Index),
        ("datetime", Date),
    }
        .SelectMany(group => group.Item1.Split(' ').Select(name => (Key: $"core:{name}", Check: group.Item2)))
        .ToDictionary();

    public static IEnumerable<string> Keys => Types.Keys;

    /// <summary>The value in its field's type; null if it cannot have that type.</summary>
    public static JsonElement? Checked(string key, JsonElement value) =>
        Types.TryGetValue(key, out var check) ? check(value) : value;

    public static long? Whole(JsonElement value) =>
        decimal.TryParse(value.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
        && number is >= 0 and <= long.MaxValue / 2
        && decimal.IsInteger(number)
            ? (long)number
            : null;

    private static Func<JsonElement, JsonElement?> Kind(JsonValueKind kind) =>
        value => value.ValueKind == kind ? value : null;

    private static JsonElement? Date(JsonElement value) =>
        value.ValueKind == JsonValueKind.String
        && value.GetString() is { Length: >= 4 } text
        && !text.AsSpan(0, 4).ContainsAnyExceptInRange('0', '9')
            ? value
            : null;

    private static JsonElement? Hertz(JsonElement value) =>
        double.TryParse(value.ToString(), CultureInfo.InvariantCulture, out double hertz) && Math.Abs(hertz) <= 1e12
            ? value.ValueKind == JsonValueKind.Number
                ? value
                : JsonSerializer.SerializeToElement(hertz)
            : null;

    private static JsonElement? Index(JsonElement value) =>
        Whole(value) is long index ? JsonSerializer.SerializeToElement(index) : null;
}
