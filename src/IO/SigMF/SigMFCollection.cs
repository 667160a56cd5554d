using System.Text.Json;

namespace GhcLink.IO;

/// <summary>A SigMF collection: the recordings that it lists, and what it says about them all.</summary>
internal sealed class SigMFCollection
{
    /// <summary>Holds the collection's fields where its first recording has other values for them.</summary>
    public const string Overruled = "ghclink:collection";

    private readonly JsonElement root;
    private readonly JsonElement[] streams;
    private readonly string place;

    public SigMFCollection(JsonElement root, string name, RecordingStore store)
    {
        this.root = root;
        place = store.Place(name);
        streams = JsonFile.FindItems(JsonFile.Find(root, "collection") ?? default, "core:streams", place);
        BadInput.ThrowIf(
            streams.Length is 0 or > Require.MaxAntennas,
            place,
            $"lists {streams.Length} recordings under core:streams, and 1 to {Require.MaxAntennas} can be read "
                + "side by side; name one of them"
        );
        Streams = Array.ConvertAll(streams, stream =>
            (Locate(store, name, Text(stream, "name", 0) ?? ""), Text(stream, "hash", 1))
        );
    }

    public IReadOnlyList<(SigMFPaths Paths, string? Hash)> Streams { get; }

    /// <summary>A recording's notes together with the collection's. In a conflict, the recording's are kept.</summary>
    public RecordingNotes AddTo(RecordingNotes recording, Action<string> warn)
    {
        RecordingNotes own = SigMFNotes.Read(root, "collection", 0, place, warn);
        NoteField[] global = [.. recording.Global.UnionBy(own.Global, field => field.Key)];
        var overruled = own
            .Global.Where(field => !global.Any(field.IsSameAs))
            .ToDictionary(field => field.Key, field => field.Value);
        IEnumerable<string> aboutStreams =
            from stream in streams
            where stream.ValueKind == JsonValueKind.Object
            from field in stream.EnumerateObject()
            where !JsonFile.SameKey(field.Name, "name") && !JsonFile.SameKey(field.Name, "hash")
            select $"{Wording.Quote(field.Name)} in the collection's core:streams";
        return recording with
        {
            Global = overruled.Count == 0 ? global : [.. global, NoteField.Of(Overruled, overruled)],
            Extensions = recording.ExtensionsWith(own),
            Lost = [.. recording.Lost.Union(own.Lost).Union(aboutStreams)],
        };
    }

    /// <summary>A collection's recordings lie beside it, or in an archive each in a folder of its own name.</summary>
    private static SigMFPaths Locate(RecordingStore store, string collection, string name)
    {
        string place = store.Place(collection),
            stem = SigMFPaths.Of(name) is null ? name : name[..name.LastIndexOf('.')];
        BadInput.ThrowIf(
            stem.Length == 0 || Path.IsPathRooted(stem) || stem.Contains('\0') || stem.Split('/', '\\').Contains(".."),
            place,
            $"{Wording.Quote(name)} is not the name of a recording in the collection's folder"
        );
        return ((string[])[stem, $"{stem}/{stem}"])
            .Select(candidate => SigMFPaths.OfStem(store.Beside(collection, candidate)))
            .FirstOrDefault(paths => store.Has(paths.Meta))
            ?? throw new InvalidInputException(place, $"its recording {Wording.Quote(name)} is missing");
    }

    /// <summary>A stream is an object with a name and a hash, or before version 1.1 a pair of the two.</summary>
    private string? Text(JsonElement stream, string key, int position)
    {
        JsonElement? value =
            stream.ValueKind == JsonValueKind.Array
                ? stream.EnumerateArray().Cast<JsonElement?>().ElementAtOrDefault(position)
                : JsonFile.Find(stream, key);
        return value is null ? null : JsonFile.Text(value.Value, $"{place}: core:streams");
    }
}
