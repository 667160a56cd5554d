using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace GhcLink.IO;

/// <summary>
/// JSON as people save it: any Unicode encoding, comments, trailing commas, and keys in any case or word style.
/// </summary>
internal static class JsonFile
{
    public static readonly JsonReaderOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private static readonly JsonSerializerOptions Indented = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static JsonElement Read(string path) => Parse(UserText.ReadFile(path), path);

    public static JsonElement Parse(string text, string place)
    {
        BadInput.ThrowIf(string.IsNullOrWhiteSpace(text), place, "is empty; expected JSON");
        try
        {
            JsonElement root = JsonElement.Parse(
                text,
                new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
            );
            CheckStrings(root);
            return root;
        }
        catch (JsonException error)
        {
            string reason = error.Message.Split(" LineNumber:")[0].TrimEnd('.');
            throw new InvalidInputException($"{place} line {error.LineNumber + 1}", $"not valid JSON: {reason}", error);
        }
        catch (InvalidOperationException error)
        {
            throw new InvalidInputException(place, "not valid JSON: a \\u escape is half of a surrogate pair", error);
        }
    }

    public static string Format(JsonNode node) => node.ToJsonString(Indented) + "\n";

    /// <summary>
    /// An object's members under the spellings in <paramref name="known"/>. An unknown or repeated key is an error.
    /// </summary>
    public static Dictionary<string, JsonElement> Members(
        JsonElement element,
        string place,
        IReadOnlyCollection<string> known
    )
    {
        BadInput.ThrowIf(element.ValueKind != JsonValueKind.Object, place, "expected a JSON object, { ... }");
        Dictionary<string, JsonElement> members = [];
        foreach (JsonProperty property in element.EnumerateObject())
        {
            string name =
                known.FirstOrDefault(key => SameKey(key, property.Name))
                ?? throw new InvalidInputException(
                    place,
                    $"unknown key {Wording.Quote(property.Name)}; {Wording.Suggest(property.Name, known)}"
                );
            BadInput.ThrowIf(!members.TryAdd(name, property.Value), place, $"key '{name}' is given twice");
        }

        return members;
    }

    /// <summary>One member of an object that may hold anything else besides; null if it is missing or null.</summary>
    public static JsonElement? Find(JsonElement element, string key) =>
        element.ValueKind != JsonValueKind.Object
            ? null
            : element
                .EnumerateObject()
                .Where(property => SameKey(key, property.Name) && property.Value.ValueKind != JsonValueKind.Null)
                .Select(property => (JsonElement?)property.Value)
                .FirstOrDefault();

    public static JsonElement[] Items(JsonElement element, string place) =>
        element.ValueKind == JsonValueKind.Array
            ? [.. element.EnumerateArray()]
            : throw new InvalidInputException(place, "expected a JSON array, [ ... ]");

    /// <summary>A number or a string, as the command line would give it.</summary>
    public static string Text(JsonElement element, string place) =>
        element.ValueKind switch
        {
            JsonValueKind.String => element.GetString()!,
            JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => element.GetRawText(),
            _ => throw new InvalidInputException(
                place,
                $"expected a number or a string, not {Wording.Quote(element.GetRawText())}"
            ),
        };

    /// <summary>The <see cref="Text"/> of a member; null if it is missing or null.</summary>
    public static string? FindText(JsonElement owner, string key, string place) =>
        Find(owner, key) is JsonElement value ? Text(value, $"{place}: {key}") : null;

    /// <summary>The <see cref="Items"/> of a member; none if it is missing or null.</summary>
    public static JsonElement[] FindItems(JsonElement owner, string key, string place) =>
        Find(owner, key) is JsonElement list ? Items(list, $"{place}: {key}") : [];

    /// <summary>Gives the version, and refuses that of a later release. A file without one is of version 1.</summary>
    public static int CheckVersion(JsonElement root, string place, int newest)
    {
        int version = Find(root, "version") is JsonElement given
            ? Quantity.At($"{place}: version", Text(given, place), Quantity.Int32)
            : 1;
        BadInput.ThrowIf(
            version < 1 || version > newest,
            place,
            $"has format version {version}, and this release reads up to {newest}"
        );
        return version;
    }

    public static bool SameKey(string left, string right) =>
        Letters(left).Equals(Letters(right), StringComparison.OrdinalIgnoreCase);

    private static string Letters(string key) => key.Replace("-", "").Replace("_", "").Replace(" ", "");

    /// <summary>The parser accepts escapes that it cannot later decode; find them now, in one place.</summary>
    private static void CheckStrings(JsonElement element)
    {
        var reader = new Utf8JsonReader(JsonMarshal.GetRawUtf8Value(element), Lenient);
        while (reader.Read())
        {
            _ = reader.ValueIsEscaped ? reader.GetString() : null;
        }
    }
}
