using System.Globalization;
using System.Text.Json;

namespace GhcLink.IO;

/// <summary>
/// Sorts the fields of SigMF metadata into those that stay true of an output, and those that cannot be carried.
/// </summary>
internal sealed class SigMFNotes
{
    /// <summary>Holds top-level members other than the three sections, which the schema does not allow.</summary>
    public const string TopLevel = "ghclink:top_level";

    /// <summary>They say how the input was stored, or where a note lies. An output has its own.</summary>
    private static readonly string[] Structural =
    [
        .. (
            "datatype version sample_rate num_channels sha512 dataset trailing_bytes metadata_only extensions streams "
            + "header_bytes sample_start sample_count"
        )
            .Split(' ')
            .Select(name => $"core:{name}"),
        "sdrangel:rx_bits",
    ];

    /// <summary>Extensions that only describe a recording, and leave the meaning of its samples alone.</summary>
    private static readonly string[] Descriptive =
        "adsb antenna capture_details ghclink sdrangel signal spatial traceability wifi".Split(' ');

    private readonly HashSet<string> lost = [];
    private readonly Dictionary<string, string> spellings = [];
    private readonly HashSet<string> unknownRequired = [];

    /// <summary>
    /// Warns of each required extension that is not known, since the samples may then mean something else. The
    /// <paramref name="section"/> with the fields of the whole is "global", or "collection".
    /// </summary>
    public static RecordingNotes Read(JsonElement root, string section, long offset, string place, Action<string> warn)
    {
        var reader = new SigMFNotes();
        JsonElement global = JsonFile.Find(root, section)!.Value;
        JsonElement[] extensions = [.. Items(global, "core:extensions").SelectMany(reader.Declaration)];
        foreach (string name in reader.unknownRequired)
        {
            warn(
                $"{place}: requires the extension {Wording.Quote(name)}, which is not supported; its samples "
                    + "are read as core:datatype says, which may be wrong"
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
            Global = [.. reader.Fields(global), .. Beside(root, section, "captures", "annotations")],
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

    private static NoteField[] Beside(JsonElement root, params string[] sections)
    {
        var others = root.EnumerateObject()
            .Where(each => !sections.Any(section => JsonFile.SameKey(section, each.Name)))
            .DistinctBy(each => each.Name)
            .ToDictionary(each => each.Name, each => each.Value);
        return others.Count == 0 ? [] : [NoteField.Of(TopLevel, others)];
    }

    private static JsonElement[] Items(JsonElement owner, string key) =>
        JsonFile.Find(owner, key) switch
        {
            null => [],
            { ValueKind: JsonValueKind.Array } list => [.. list.EnumerateArray()],

            // Before version 1, extensions were an object of versions by name, with "optional" in place of a version.
            { ValueKind: JsonValueKind.Object } map when key == "core:extensions" =>
            [
                .. from each in map.EnumerateObject()
                let version = each.Value.ToString()
                select Extension(each.Name, version, optional: version == "optional"),
            ],
            JsonElement single => [single],
        };

    private static JsonElement Extension(string name, string version, bool optional) =>
        JsonSerializer.SerializeToElement(new { name, version, optional });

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
        return name == "ghclink" ? [] : [Extension(name, version, optional)];
    }

    private Note[] Notes(JsonElement root, string key)
    {
        const long Invalid = -1;
        static long? Position(JsonElement item, string name) =>
            JsonFile.Find(item, name) is JsonElement value ? SigMFFieldTypes.Whole(value) ?? Invalid : null;
        List<Note> notes = [];
        foreach (JsonElement item in Items(root, key))
        {
            long? start = Position(item, "core:sample_start"),
                count = Position(item, "core:sample_count");
            if (item.ValueKind != JsonValueKind.Object || start == Invalid || count == Invalid)
            {
                lost.Add($"{key} whose place is not a count of samples");
                continue;
            }

            notes.Add(new Note(start ?? 0, count, Fields(item)));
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
            if (Structural.Contains(key) || unknownRequired.Contains(key.Split(':')[0]))
            {
                continue;
            }

            if (fields.Exists(field => field.Key == key))
            {
                lost.Add($"a second {Wording.Printable(key)} in one object");
            }
            else if (SigMFFieldTypes.Checked(key, property.Value) is JsonElement value)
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
            spellings[key] = Structural
                .Concat(SigMFFieldTypes.Keys)
                .FirstOrDefault(known => JsonFile.SameKey(known, key))
                ?? key
        );
}
