using System.Globalization;
using System.Text.Json;

namespace GhcLink.IO;

/// <summary>
/// Sorts the fields of SigMF metadata into those that stay true of an output, and those that cannot be carried.
/// </summary>
internal sealed class SigMFNotes
{
    /// <summary>They say how the input was stored, or where a note lies. An output has its own.</summary>
    private static readonly string[] Structural =
    [
        .. "datatype version sample_rate num_channels sha512 dataset trailing_bytes metadata_only extensions header_bytes sample_start sample_count"
            .Split(' ')
            .Select(name => $"core:{name}"),
        "sdrangel:rx_bits",
    ];

    /// <summary>Extensions that only describe a recording, and leave the meaning of its samples alone.</summary>
    private static readonly string[] Descriptive =
        "adsb antenna capture_details ghclink sdrangel signal spatial traceability wifi".Split(' ');

    /// <summary>The types that the schema asks for, so that what is carried makes valid metadata.</summary>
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

    private readonly HashSet<string> lost = [];
    private readonly Dictionary<string, string> spellings = [];
    private readonly HashSet<string> unknownRequired = [];

    private SigMFNotes() { }

    /// <summary>
    /// Warns of each required extension that is not known, since the samples may then mean something else.
    /// </summary>
    public static RecordingNotes Read(JsonElement root, long offset, string place, Action<string> warn)
    {
        var reader = new SigMFNotes();
        JsonElement global = JsonFile.Find(root, "global")!.Value;
        JsonElement[] extensions = [.. Items(global, "core:extensions").SelectMany(reader.Declaration)];
        foreach (string name in reader.unknownRequired)
        {
            warn(
                $"{place}: requires the extension {Wording.Quote(name)}, which is not supported; its samples are read as core:datatype says, which may be wrong"
            );
            reader.lost.Add($"the extension {Wording.Quote(name)}");
        }

        Note[] captures = reader.Notes(root, "captures"),
            annotations = reader.Notes(root, "annotations");

        // Indices should count from core:offset, but some writers count from the start of the file.
        long first = captures.Concat(annotations).All(note => note.Start >= offset) ? offset : 0;
        Note[] FromFirst(Note[] notes) =>
            [.. notes.Select(note => note with { Start = note.Start - first }).OrderBy(note => note.Start)];
        return new RecordingNotes
        {
            Global = reader.Fields(global),
            Captures = FromFirst(captures),
            Annotations = FromFirst(annotations),
            Extensions = extensions,
            FirstIndex = first,
            Lost = [.. reader.lost],
        };
    }

    public static DateTimeOffset? ParseTime(JsonElement value) =>
        value.ValueKind == JsonValueKind.String
        && value.GetString() is [_, _, _, _, '-', ..] text
        && DateTimeOffset.TryParse(
            text,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out DateTimeOffset time
        )
            ? time
            : null;

    private static JsonElement[] Items(JsonElement owner, string key) =>
        JsonFile.Find(owner, key) switch
        {
            null => [],
            { ValueKind: JsonValueKind.Array } list => [.. list.EnumerateArray()],

            // Before version 1, extensions were an object of versions by name, with "optional" in place of a version.
            { ValueKind: JsonValueKind.Object } map when key == "core:extensions" =>
            [
                .. map.EnumerateObject()
                    .Select(each =>
                        JsonSerializer.SerializeToElement(
                            new
                            {
                                name = each.Name,
                                version = each.Value.ToString(),
                                optional = each.Value.ToString() == "optional",
                            }
                        )
                    ),
            ],
            JsonElement single => [single],
        };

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

    private static long? Whole(JsonElement value) =>
        decimal.TryParse(value.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
        && number is >= 0 and <= long.MaxValue / 2
        && decimal.IsInteger(number)
            ? (long)number
            : null;

    private JsonElement[] Declaration(JsonElement extension)
    {
        if (JsonFile.Find(extension, "name")?.ToString() is not string name)
        {
            lost.Add("an extension with no name");
            return [];
        }

        bool optional = JsonFile.Find(extension, "optional")?.ToString().ToLowerInvariant() != "false";
        if (!optional && !Descriptive.Contains(name) && !name.StartsWith("ntia-", StringComparison.Ordinal))
        {
            unknownRequired.Add(name);
            return [];
        }

        string version = JsonFile.Find(extension, "version")?.ToString() ?? "";
        return name == "ghclink"
            ? []
            :
            [
                JsonSerializer.SerializeToElement(
                    new
                    {
                        name,
                        version,
                        optional,
                    }
                ),
            ];
    }

    private Note[] Notes(JsonElement root, string key)
    {
        List<Note> notes = [];
        foreach (JsonElement item in Items(root, key))
        {
            JsonElement? start = JsonFile.Find(item, "core:sample_start"),
                count = JsonFile.Find(item, "core:sample_count");
            if (
                item.ValueKind != JsonValueKind.Object
                || (start is not null && Whole(start.Value) is null)
                || (count is not null && Whole(count.Value) is null)
            )
            {
                lost.Add($"{key} whose place is not a count of samples");
                continue;
            }

            notes.Add(
                new Note(
                    start is null ? 0 : Whole(start.Value)!.Value,
                    count is null ? null : Whole(count.Value),
                    Fields(item)
                )
            );
        }

        return [.. notes];
    }

    private NoteField[] Fields(JsonElement owner)
    {
        List<NoteField> fields = [];
        foreach (
            JsonProperty property in owner.EnumerateObject().Where(each => each.Value.ValueKind != JsonValueKind.Null)
        )
        {
            string key = Spelling(property.Name);
            if (
                Structural.Contains(key)
                || unknownRequired.Contains(key.Split(':')[0])
                || fields.Exists(field => field.Key == key)
            )
            {
                continue;
            }

            if ((Types.TryGetValue(key, out var check) ? check(property.Value) : property.Value) is JsonElement value)
            {
                fields.Add(new NoteField(key, value));
            }
            else
            {
                lost.Add($"a {key} of the wrong type");
            }
        }

        return [.. fields];
    }

    /// <summary>The specification's spelling of a key. It also lets all the notes share one copy of the text.</summary>
    private string Spelling(string key) =>
        spellings.GetValueOrDefault(key)
        ?? (
            spellings[key] = Structural.Concat(Types.Keys).FirstOrDefault(known => JsonFile.SameKey(known, key)) ?? key
        );
}
