using System.IO.Compression;

namespace GhcLink.IO;

/// <summary>Where the files of SigMF recordings are: on disk, or in an archive. Several may be open at once.</summary>
internal sealed class RecordingStore(string? archive)
{
    private readonly Dictionary<string, Func<SizedStream>> members = [];
    private readonly Dictionary<string, FileBytes?> uncompressed = [];

    public static RecordingStore Disk { get; } = new(null);

    /// <summary>An archive's files, without the copies that macOS adds for their attributes.</summary>
    public IEnumerable<string> Members =>
        members.Keys.Where(name => !name.Split('/')[^1].StartsWith("._", StringComparison.Ordinal));

    public static RecordingStore OpenArchive(string path, ContainerKind kind, IqContext context)
    {
        var store = new RecordingStore(path);
        if (kind == ContainerKind.Zip)
        {
            store.IndexZip(path, context);
        }
        else
        {
            store.IndexTar(path, kind, context);
        }

        return store;
    }

    /// <summary>The contents of a gzip or xz file. Any other is given as it is.</summary>
    public static Stream Unpack(FileStream file, ContainerKind kind, string path, Action<string> warn) =>
        kind switch
        {
            ContainerKind.Gzip => new Unpacked(CompressedFile.Gzip(file, warn), file, path),
            ContainerKind.Xz => new Unpacked(Unpacking(path, () => CompressedFile.Xz(file, warn)), file, path),
            _ => file,
        };

    /// <summary>A file in the same folder as another.</summary>
    public string Beside(string other, string name) =>
        archive is null
            ? Path.Combine(Path.GetDirectoryName(other) ?? "", name)
            : Normalize(other[..(other.LastIndexOf('/') + 1)] + name);

    /// <summary>What messages call a file.</summary>
    public string Place(string name) => archive is null ? name : $"{archive}#{name}";

    public bool Has(string name) => archive is null ? File.Exists(name) : members.ContainsKey(name);

    public SizedStream Open(string name) => archive is null ? SizedStream.Of(InputFile.Open(name)) : members[name]();

    /// <summary>Where a file's bytes lie as they are; null in a zip file or a compressed archive.</summary>
    public FileBytes? OnDisk(string name) => archive is null ? new(name) : uncompressed.GetValueOrDefault(name);

    public byte[] ReadSmall(string name)
    {
        using Stream file = Open(name).Bytes;
        return UserText.ReadBytes(file, Place(name));
    }

    private static string Normalize(string name) =>
        string.Join('/', name.Split('/', '\\').Where(part => part is not ("" or ".")));

    /// <summary>Decompressors throw all kinds of exception on damaged data.</summary>
    private static T Unpacking<T>(string place, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (error is not InvalidInputException)
        {
            throw Damaged(place, error);
        }
    }

    private static InvalidInputException Damaged(string place, Exception error) =>
        new(place, $"cannot be unpacked, so it is cut short, damaged or encrypted: {error.Message}", error);

    private void IndexZip(string path, IqContext context)
    {
        ZipArchive OpenZip() => Unpacking(path, () => new ZipArchive(InputFile.Open(path)));
        using ZipArchive listed = OpenZip();
        foreach ((int index, ZipArchiveEntry entry) in Unpacking(path, () => listed.Entries).Index())
        {
            string name = Normalize(entry.FullName);
            long length = entry.Length;
            uint crc = entry.Crc32;
            members[name] = () =>
            {
                ZipArchive zip = OpenZip();
                var bytes = new Unpacked(Unpacking(path, zip.Entries[index].Open), zip, path);
                return new SizedStream(VerifiedStream.Crc32(new(bytes, length), crc, Place(name), context), length);
            };
        }
    }

    /// <summary>A compressed archive is read to its end here, which also checks its own checksum.</summary>
    private void IndexTar(string path, ContainerKind kind, IqContext context)
    {
        Stream OpenTar(Action<string> warn) => Unpack(InputFile.Open(path), kind, path, warn);
        using Stream listed = OpenTar(problem => context.WarnOfDamage($"{path}: {problem}"));
        Dictionary<string, int> archiveOf = [];
        foreach (TarMember member in TarIndex.Read(listed, path, context.WarnOfDamage))
        {
            string name = Normalize(member.Name);
            if (archiveOf.GetValueOrDefault(name, member.Archive) != member.Archive)
            {
                context.Warn($"{Place(member.Name)}: is in several archives that were joined; only the last is read");
            }

            archiveOf[name] = member.Archive;
            uncompressed[name] =
                member.LinksTo is string target ? OnDisk(Normalize(target))
                : kind == ContainerKind.Tar ? new FileBytes(path, member.Offset)
                : null;

            // As when tar unpacks, a later file of one name replaces an earlier.
            members[name] =
                member.LinksTo is string other && members.TryGetValue(Normalize(other), out Func<SizedStream>? same)
                    ? same
                    : () =>
                    {
                        BadInput.ThrowIf(
                            member.Problem is not null,
                            Place(member.Name),
                            $"{member.Problem}; unpack the archive with tar"
                        );
                        Stream tar = OpenTar(_ => { });
                        tar.Skip(member.Offset);
                        return SizedStream.Part(tar, member.Length);
                    };
        }

        listed.Skip(members.Count > 0 ? long.MaxValue : 0);
    }

    private sealed class Unpacked(Stream bytes, IDisposable file, string place) : ReadOnlyStream(file)
    {
        public override int Read(Span<byte> buffer)
        {
            try
            {
                return bytes.Read(buffer);
            }
            catch (InvalidDataException error)
            {
                // The runtime calls every fault in deflated data an unsupported compression method.
                throw new InvalidInputException(
                    place,
                    "is damaged: its compressed data are invalid or do not match their checksum",
                    error
                );
            }
            catch (Exception error)
            {
                throw Damaged(place, error);
            }
        }
    }
}
