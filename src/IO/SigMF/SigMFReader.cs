using System.Security.Cryptography;
using System.Text.Json;

namespace GhcLink.IO;

/// <summary>Opens SigMF recordings: a pair of files, the streams of a collection, or either in an archive.</summary>
internal sealed class SigMFReader(RecordingStore store, IqContext context)
{
    /// <summary>The files on disk that make up a recording or a collection.</summary>
    public static IEnumerable<string> Files(string path)
    {
        var reader = new SigMFReader(RecordingStore.Disk, IqContext.ForLibrary(null));
        return SigMFPaths.Of(path) is SigMFPaths pair
            ? [pair.Meta, reader.DataName(pair, reader.ReadMetadata(pair.Meta, null))]
            : [path, .. reader.ReadCollection(path).Streams.SelectMany(stream => Files(stream.Paths.Meta))];
    }

    /// <summary>
    /// The one recording or collection in an archive, or the one that <paramref name="wanted"/> names.
    /// </summary>
    public IEnumerable<IqSource> OpenArchive(string path, string? wanted)
    {
        string[] Ending(string ending) => [.. store.Members.Where(name => SigMFPaths.HasEnding(name, ending))];
        string[] metas = Ending(SigMFPaths.MetaEnding);
        string[] collections = Ending(SigMFPaths.CollectionEnding);
        static string Stem(string name) => name[..name.LastIndexOf('.')];
        BadInput.ThrowIf(
            metas.Length == 0,
            path,
            "holds no .sigmf-meta file, so it is cut short or not a SigMF archive; if it packs another kind of "
                + "recording, unpack it first"
        );
        string[] all = [.. collections, .. metas],
            found = wanted is null ? (collections.Length > 0 ? collections : metas)
            : all.Where(name => name == wanted || Stem(name) == wanted).ToArray() is [_, ..] exact ? exact
            : [.. all.Where(name => Stem(name).Split('/')[^1] == wanted)];
        BadInput.ThrowIf(
            found.Length != 1,
            path,
            $"holds {(found.Length == 0 ? $"no recording {Wording.Quote(wanted!)}" : $"{found.Length} recordings")}; "
                + $"name one as {path}#NAME, from "
                + string.Join(", ", all.Take(10).Select(name => Wording.Quote(name)))
                + (all.Length > 10 ? ", ..." : "")
        );
        return SigMFPaths.Of(found[0]) is SigMFPaths pair ? [Open(pair)] : OpenCollection(found[0]);
    }

    /// <summary>What the collection says about itself travels with its first recording.</summary>
    public IEnumerable<IqSource> OpenCollection(string name)
    {
        SigMFCollection collection = ReadCollection(name);
        return collection
            .Streams.Select(stream => Open(stream.Paths, stream.Hash))
            .Select(
                (source, i) => i > 0 ? source : source with { Notes = collection.AddTo(source.Notes, context.Warn) }
            );
    }

    public IqSource Open(SigMFPaths paths, string? metaHash = null)
    {
        SigMFMetadata metadata = ReadMetadata(paths.Meta, metaHash);
        string dataName = DataName(paths, metadata),
            place = store.Place(dataName);
        BadInput.ThrowIf(
            !store.Has(dataName),
            store.Place(paths.Meta),
            metadata.IsMetadataOnly
                ? "is marked core:metadata_only, so it has no samples"
                : $"has no samples beside it: its data file {Wording.Printable(Path.GetFileName(dataName))} is missing"
        );

        SizedStream file = RefuseContainer(store.Open(dataName), metadata, place);
        long sampleBytes = Math.Max(
                0,
                file.Length - metadata.Headers.Sum(header => header.Bytes) - metadata.TrailingBytes
            ),
            samples = sampleBytes / metadata.SampleBytes;
        if (metadata.Notes.Captures is [.., { Start: > 0 } last] && last.Start >= samples)
        {
            context.WarnOfDamage(
                $"{place}: a capture starts at sample {last.Start}, past the {samples} that are there; the data "
                    + "may be truncated or a later part"
            );
        }

        Stream bytes = metadata.Sha512 is string hash ? VerifiedStream.Sha512(file, hash, place, context) : file.Bytes;
        return new IqSource(place, new SamplesOnly(bytes, metadata, sampleBytes), metadata.Type, metadata.Streams)
        {
            SampleRate = metadata.SampleRate,
            MostSamples = file.Length == long.MaxValue ? null : samples,
            Notes = metadata.Notes,
            OnDisk = file.Length != long.MaxValue && store.OnDisk(dataName) is FileBytes stored
                ? stored with { Gaps = metadata.Headers }
                : null,
        };
    }

    /// <summary>Metadata may account for a container's header, but not for compression.</summary>
    private static SizedStream RefuseContainer(SizedStream file, SigMFMetadata metadata, string place)
    {
        bool skipsHeader = metadata.Headers is [( <= 0, _), ..];
        if (file.Length == long.MaxValue)
        {
            return skipsHeader ? file : file with { Bytes = Container.RefuseInPipe(file.Bytes, place) };
        }

        byte[] head = file.Bytes.ReadUpTo(Container.HeadLength);
        if (Container.Of(head) is Container container && (container.IsCompressed || !skipsHeader))
        {
            file.Bytes.Dispose();
            string advice =
                container.IsCompressed || container.Kind is ContainerKind.Tar or ContainerKind.Zip
                    ? "unpack it first"
                    : "give its header's length as core:header_bytes, or name the file without its metadata";
            throw (container with { Advice = advice }).Refusal(place);
        }

        return file with { Bytes = new PrefixedStream(head, file.Bytes) };
    }

    private JsonElement ReadJson(string name, byte[] bytes) =>
        JsonFile.Parse(UserText.Decode(bytes, store.Place(name)), store.Place(name));

    private SigMFMetadata ReadMetadata(string name, string? hash)
    {
        byte[] bytes = store.ReadSmall(name);
        if (
            hash is not null
            && !Convert.ToHexString(SHA512.HashData(bytes)).Equals(hash, StringComparison.OrdinalIgnoreCase)
        )
        {
            context.WarnOfDamage(
                $"{store.Place(name)}: does not match the hash that its collection gives, so it has been changed"
            );
        }

        return new SigMFMetadata(ReadJson(name, bytes), store.Place(name), context.Warn);
    }

    private string DataName(SigMFPaths paths, SigMFMetadata metadata) =>
        metadata.Dataset is string name ? store.Beside(paths.Meta, name) : paths.Data;

    private SigMFCollection ReadCollection(string name) => new(ReadJson(name, store.ReadSmall(name)), name, store);

    /// <summary>A dataset without the headers before its captures, and without its trailer.</summary>
    private sealed class SamplesOnly(Stream data, SigMFMetadata metadata, long length) : ReadOnlyStream(data)
    {
        private long position;
        private int nextHeader;

        private long NextHeaderAt =>
            nextHeader < metadata.Headers.Count ? metadata.Headers[nextHeader].At : long.MaxValue;

        public override int Read(Span<byte> buffer)
        {
            while (NextHeaderAt <= position)
            {
                data.Skip(metadata.Headers[nextHeader++].Bytes);
            }

            int read = data.Read(buffer[..(int)Math.Min(buffer.Length, Math.Min(length, NextHeaderAt) - position)]);
            position += read;

            // A checksum covers the trailer too, and is compared at the end of the file.
            data.Skip(read == 0 ? long.MaxValue : 0);
            return read;
        }
    }
}
