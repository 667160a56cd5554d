using System.Text.Json;

namespace GhcLink.IO;

/// <summary>One thing that a recording says about itself, under its SigMF name.</summary>
internal readonly record struct NoteField(string Key, JsonElement Value)
{
    public static NoteField Of<T>(string key, T value) => new(key, JsonSerializer.SerializeToElement(value));

    public bool IsSameAs(NoteField other) => Key == other.Key && JsonElement.DeepEquals(Value, other.Value);
}

/// <summary>A capture or an annotation.</summary>
/// <param name="Start">Its first sample, counted from the first of the data.</param>
/// <param name="Count">An annotation's length, if it gives one.</param>
/// <param name="Fields">The rest of what it says.</param>
internal sealed record Note(long Start, long? Count, NoteField[] Fields);

/// <summary>
/// What a recording says about itself, apart from how its samples are stored. It has SigMF's form whatever the file
/// was, since that can say the most.
/// </summary>
internal sealed record RecordingNotes
{
    public const string Frequency = "core:frequency",
        Time = "core:datetime",
        Author = "core:author",
        License = "core:license",
        Description = "core:description",
        Recorder = "core:recorder";

    public static readonly RecordingNotes None = new();

    public IReadOnlyList<NoteField> Global { get; init; } = [];

    public IReadOnlyList<Note> Captures { get; init; } = [];

    public IReadOnlyList<Note> Annotations { get; init; } = [];

    /// <summary>The declarations of the SigMF extensions that its fields belong to.</summary>
    public IReadOnlyList<JsonElement> Extensions { get; init; } = [];

    /// <summary>The number that the recording gives its first sample.</summary>
    public long FirstIndex { get; init; }

    /// <summary>What the recording also held, which no output can.</summary>
    public IReadOnlyList<string> Lost { get; init; } = [];

    /// <summary>The fields that hold for the first sample.</summary>
    public IEnumerable<NoteField> AtStart => Global.Concat(Captures is [{ Start: 0 } first, ..] ? first.Fields : []);

    /// <summary>The notes of streams that are read side by side. In a conflict, the first one's are kept.</summary>
    public static RecordingNotes Merge(IReadOnlyList<(string Name, RecordingNotes Notes)> inputs)
    {
        RecordingNotes all = inputs[0].Notes;
        foreach ((string name, RecordingNotes more) in inputs.Skip(1))
        {
            Note[] ours = [.. all.Captures.Where(capture => capture.Fields.Length > 0)],
                theirs = [.. more.Captures.Where(capture => capture.Fields.Length > 0)];
            bool agree =
                ours.Length == 0 || theirs.Length == 0 || (ours.Length == theirs.Length && ours.Zip(theirs).All(Same));

            // The output is numbered as the first input is, so no other's offset is true of it.
            NoteField[] global =
            [
                .. all.Global.UnionBy(more.Global.Where(field => field.Key != "core:offset"), field => field.Key),
            ];
            IReadOnlyList<Note> captures = ours.Length == 0 ? more.Captures : all.Captures;

            // An annotation without a length ends with its capture, which may be another one now.
            (Note Note, long? End, bool Moves)[] annotations =
            [
                .. from input in (RecordingNotes[])[all, more]
                from note in input.Annotations
                let end = note.Count is null ? NextStart(input.Captures, note) : null
                select (note, end, note.Count is null && end != NextStart(captures, note)),
            ];
            all = all with
            {
                Global = global,
                Captures = captures,
                Annotations =
                [
                    .. annotations
                        .Select(each => each.Moves ? each.Note with { Count = each.End - each.Note.Start } : each.Note)
                        .OrderBy(note => note.Start),
                ],
                Extensions = all.ExtensionsWith(more),
                Lost =
                [
                    .. all.Lost.Union(more.Lost),
                    .. more
                        .Global.Where(field =>
                            !global.Append(NoteField.Of("core:offset", all.FirstIndex)).Any(field.IsSameAs)
                        )
                        .Select(field => $"the {field.Key} of {name}"),
                    .. agree ? [] : (string[])[$"the captures of {name}, which differ from the first input's"],
                    .. annotations.Any(each => each is { Moves: true, End: null })
                        ? (string[])
                            ["the end of an annotation that has no length, since another input's captures stand"]
                        : [],
                ],
            };
        }

        return all;

        static long? NextStart(IReadOnlyList<Note> captures, Note note) =>
            captures.FirstOrDefault(capture => capture.Start > note.Start)?.Start;
    }

    public JsonElement[] ExtensionsWith(RecordingNotes other) =>
        [.. Extensions.UnionBy(other.Extensions, each => each.GetProperty("name").GetString())];

    public JsonElement? Find(string key) =>
        AtStart.Where(field => field.Key == key).Select(field => (JsonElement?)field.Value).FirstOrDefault();

    /// <summary>
    /// Names all that an output loses if it has no annotations and holds only these fields of the start.
    /// </summary>
    public IEnumerable<string> LostExcept(params IEnumerable<string> kept)
    {
        int later = Captures.Count(capture => capture.Start > 0 && capture.Fields.Length > 0);
        return
        [
            .. AtStart.Select(field => field.Key).Except([.. kept, Recorder]),
            .. Counted(later, "later capture"),
            .. Counted(Annotations.Count, "annotation"),
            .. Lost,
        ];
    }

    /// <summary>The notes with their sample indices remapped. A capture at sample 0 stays there.</summary>
    public RecordingNotes Moved(Func<long, long> place)
    {
        Note Move(Note note) =>
            new(
                place(note.Start),
                note.Count is long count ? place(note.Start + count) - place(note.Start) : null,
                note.Fields
            );
        return this with
        {
            Captures = [.. Captures.Select(capture => capture.Start == 0 ? capture : Move(capture))],
            Annotations = [.. Annotations.Select(Move)],
        };
    }

    /// <summary>The notes for an output of this many samples, and the names of those that lie past its end.</summary>
    public RecordingNotes Until(long samples, out IEnumerable<string> cutOff)
    {
        Note[] captures = [.. Captures.Where(capture => capture.Start == 0 || capture.Start < samples)];
        Note[] annotations =
        [
            .. from note in Annotations
            where note.Start < samples || (note.Start == samples && note.Count is null or 0)
            select note.Count > samples - note.Start ? note with { Count = samples - note.Start } : note,
        ];
        cutOff =
        [
            .. Counted(Captures.Count - captures.Length, "capture"),
            .. Counted(Annotations.Count - annotations.Length, "annotation"),
        ];
        return this with { Captures = captures, Annotations = annotations };
    }

    /// <summary>Warns, unless the list is empty.</summary>
    public static void ReportLoss(string output, IEnumerable<string> lost, Action<string> warn)
    {
        const int MaxNamed = 20;
        if (lost.ToArray() is [_, ..] all)
        {
            string more = all.Length > MaxNamed ? $" and {all.Length - MaxNamed} more" : "";
            warn($"{output}: cannot keep this from the input: {string.Join("; ", all.Take(MaxNamed))}{more}");
        }
    }

    private static string[] Counted(int count, string noun) =>
        count == 0 ? [] : [$"{count} {noun}{(count == 1 ? "" : "s")}"];

    private static bool Same((Note First, Note Second) pair) =>
        pair.First.Start == pair.Second.Start
        && pair.Second.Fields.All(field => pair.First.Fields.Any(field.IsSameAs));
}
