using System.Formats.Tar;
using System.Text.Json.Nodes;
using GhcLink.Pipeline;

namespace GhcLink.IO;

/// <summary>
/// Writes a SigMF recording. The metadata is written first, so a killed recording opens, and again at the end in full.
/// </summary>
internal sealed class SigMFWriter : IByteSink
{
    /// <summary>Keeps the metadata well below the size that readers take.</summary>
    public const int MaxAnnotations = 200_000;

    private readonly SigMFPaths paths;
    private readonly OutputGuard guard;
    private readonly NumberType type;
    private readonly IqLayout layout;
    private readonly TimelyBuffer data;
    private readonly List<(long Sample, long Frame, int Precoder)> changes = [];
    private long? annotatedUntil;
    private long bytes;
    private bool disposed;

    public SigMFWriter(SigMFPaths paths, OutputGuard guard, NumberType type, IqLayout layout)
    {
        (this.paths, this.guard, this.type, this.layout, Config) = (paths, guard, type, layout, layout.Config);
        data = new TimelyBuffer(guard.Open(paths.Data));
        AtomicFile.Write(paths.Meta, Metadata());
    }

    /// <summary>The settings to store, which a live change may add to.</summary>
    public JsonObject? Config { get; set; }

    private long Samples => bytes / (2 * layout.Streams * type.Bytes);

    public void Write(ReadOnlySpan<byte> samples)
    {
        data.Write(samples);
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
        data.Dispose();
        AtomicFile.Write(paths.Meta, Metadata());
        if (paths.Archived)
        {
            Archive();
        }
    }

    private void Archive()
    {
        using (var tar = new TarWriter(guard.Open(paths.Archive), TarEntryFormat.Pax))
        {
            Array.ForEach(
                [paths.Meta, paths.Data],
                file => tar.WriteEntry(file, $"{Path.GetFileName(paths.Stem)}/{Path.GetFileName(file)}")
            );
        }

        Array.ForEach([paths.Meta, paths.Data], File.Delete);
    }

    private string Metadata()
    {
        static JsonObject Object(params (string Key, JsonNode? Value)[] members) =>
            new(
                members
                    .Where(member => member.Value is not null)
                    .Select(member => KeyValuePair.Create(member.Key, member.Value))
            );

        JsonObject global = Object(
            ("core:datatype", type.Datatype),
            ("core:version", "1.2.0"),
            ("core:sample_rate", layout.SampleRate),
            ("core:num_channels", layout.Streams),
            ("core:recorder", $"ghclink {ProductVersion.Text}"),
            ("core:description", layout.Description),
            ("core:extensions", new JsonArray(Object(("name", "ghclink"), ("version", "1.0.0"), ("optional", true)))),
            ("ghclink:config", Config?.DeepClone()),
            ("ghclink:annotated_until", annotatedUntil)
        );
        string head = JsonFile.Format(
            Object(
                ("global", global),
                ("captures", new JsonArray(Object(("core:sample_start", 0), ("core:frequency", layout.Frequency))))
            )
        );

        // There may be a great many annotations, so each takes one line and none is kept as a tree.
        IEnumerable<string> annotations = changes.Select(
            (change, i) =>
                "\n    "
                + Object(
                        ("core:sample_start", change.Sample),
                        (
                            "core:sample_count",
                            (i + 1 < changes.Count ? changes[i + 1].Sample : annotatedUntil ?? Samples) - change.Sample
                        ),
                        ("core:label", $"precoder {change.Precoder}"),
                        ("ghclink:precoder", change.Precoder),
                        ("ghclink:frame", change.Frame)
                    )
                    .ToJsonString()
        );
        return $"{head[..^3]},\n  \"annotations\": [{string.Join(",", annotations)}\n  ]\n}}\n";
    }
}
