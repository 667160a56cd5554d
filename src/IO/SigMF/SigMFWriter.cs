using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using GhcLink.Pipeline;

namespace GhcLink.IO;

/// <summary>
/// Writes a SigMF recording. The metadata is written first, so a killed recording opens, and again at the end in full,
/// with the checksum.
/// </summary>
internal sealed class SigMFWriter : IByteSink
{
    /// <summary>Keeps the metadata well below the size that readers take.</summary>
    public const int MaxAnnotations = 200_000;

    /// <summary>These name the input, and would be untrue of the output. They go under <c>ghclink:input</c>.</summary>
    private static readonly string[] AboutTheInput =
    [
        RecordingNotes.Recorder,
        "core:data_doi",
        "core:meta_doi",
        "core:collection",
        "core:collection_doi",
        SigMFCollection.Overruled,
        SigMFNotes.TopLevel,
        "ghclink:config",
        "ghclink:input",
    ];

    private readonly SigMFTarget target;
    private readonly Action<IEnumerable<string>> reportCutOff;
    private readonly NumberType type;
    private readonly IqLayout layout;
    private readonly AutoFlushBuffer data;
    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA512);
    private readonly List<(long Sample, long Frame, int Precoder)> changes = [];
    private long? annotatedUntil;
    private long bytes;
    private bool disposed;

    public SigMFWriter(SigMFTarget target, NumberType type, IqLayout layout, Action<IEnumerable<string>> reportCutOff)
    {
        this.target = target;
        this.type = type;
        this.layout = layout;
        this.reportCutOff = reportCutOff;
        Config = layout.Config;
        try
        {
            data = new AutoFlushBuffer(target.OpenData());
            AtomicFile.Write(target.Pair.Meta, Metadata(layout.Notes, sha512: null));
        }
        catch (IOException error)
        {
            throw Abandon(error);
        }
    }

    /// <summary>The settings to store, which a live change may add to.</summary>
    public JsonObject? Config { get; set; }

    private long Samples => bytes / (layout.Streams * type.SampleBytes);

    public void Write(ReadOnlySpan<byte> samples)
    {
        try
        {
            data.Write(samples);
        }
        catch (IOException error)
        {
            throw Abandon(error);
        }

        hash.AppendData(samples);
        bytes += samples.Length;
    }

    /// <summary>Notes the precoder of the frame that is written next.</summary>
    public void MarkPrecoder(long frame, int precoder)
    {
        if (changes.Count > 0 && changes[^1].Precoder == precoder)
        {
            return;
        }

        if (changes.Count < MaxAnnotations)
        {
            changes.Add((Samples, frame, precoder));
        }
        else
        {
            annotatedUntil ??= Samples;
        }
    }

    public void Dispose()
    {
        if (disposed)
        {
            return;
        }

        disposed = true;
        RecordingNotes notes = layout.Notes.Until(Samples, out IEnumerable<string> cutOff);
        try
        {
            data.Dispose();
            AtomicFile.Write(target.Pair.Meta, Metadata(notes, Convert.ToHexStringLower(hash.GetCurrentHash())));
            target.Finish();
        }
        catch (IOException error)
        {
            throw Abandon(error);
        }

        hash.Dispose();
        reportCutOff(cutOff);
    }

    /// <summary>Of two members with one key, the first that has a value is kept.</summary>
    private static JsonObject Object(params IEnumerable<(string Key, JsonNode? Value)> members) =>
        new(
            members
                .Where(member => member.Value is not null)
                .DistinctBy(member => member.Key)
                .Select(member => KeyValuePair.Create(member.Key, member.Value))
        );

    private static IEnumerable<(string, JsonNode?)> Members(IEnumerable<NoteField> fields) =>
        fields.Select(field => (field.Key, JsonSerializer.SerializeToNode(field.Value)));

    /// <summary>There may be a great many, so each takes one line and none is kept as a tree.</summary>
    private static string Lines(IEnumerable<Note> notes, long firstIndex) =>
        string.Join(
            ",",
            notes.Select(note =>
                "\n    "
                + Object([
                        ("core:sample_start", firstIndex + note.Start),
                        ("core:sample_count", note.Count),
                        .. Members(note.Fields),
                    ])
                    .ToJsonString()
            )
        );

    /// <summary>Ends the recording after a failure, such as a full disk, and gives the error to report.</summary>
    private IOException Abandon(IOException error)
    {
        disposed = true;
        hash.Dispose();
        try
        {
            data?.Dispose();
        }
        catch (IOException)
        {
            // The last flush fails as the write did, and the file is closed all the same.
        }

        return target.Salvage(error);
    }

    private string Metadata(RecordingNotes notes, string? sha512)
    {
        ILookup<bool, NoteField> aboutInput = notes.Global.ToLookup(field => AboutTheInput.Contains(field.Key));
        JsonObject global = Object([
            ("core:datatype", type.Datatype),
            ("core:version", "1.2.0"),
            ("core:sample_rate", layout.SampleRate),
            ("core:num_channels", layout.Streams),
            ("core:sha512", sha512),
            (RecordingNotes.Recorder, $"ghclink {ProductVersion.Text}"),
            .. Members(aboutInput[false]),
            (RecordingNotes.Description, layout.Description),
            (
                "core:extensions",
                new JsonArray([
                    Object(("name", "ghclink"), ("version", "1.1.0"), ("optional", true)),
                    .. notes.Extensions.Select(extension => JsonSerializer.SerializeToNode(extension)),
                ])
            ),
            ("ghclink:config", Config?.DeepClone()),
            ("ghclink:annotated_until", annotatedUntil),
            ("ghclink:input", aboutInput[true].Any() ? Object(Members(aboutInput[true])) : null),
        ]);
        IEnumerable<Note> captures = notes.Captures.Count > 0 ? notes.Captures : [new Note(0, null, [])];
        return $"{JsonFile.Format(Object(("global", global)))[..^3]},\n"
            + $"  \"captures\": [{Lines(captures, notes.FirstIndex)}\n  ],\n"
            + $"  \"annotations\": [{Lines(notes.Annotations.Concat(PrecoderNotes()), notes.FirstIndex)}\n  ]\n}}\n";
    }

    private IEnumerable<Note> PrecoderNotes() =>
        changes.Select(
            (change, i) =>
                new Note(
                    change.Sample,
                    (i + 1 < changes.Count ? changes[i + 1].Sample : annotatedUntil ?? Samples) - change.Sample,
                    [
                        NoteField.Of("core:label", $"precoder {change.Precoder}"),
                        NoteField.Of("ghclink:precoder", change.Precoder),
                        NoteField.Of("ghclink:frame", change.Frame),
                    ]
                )
        );
}
