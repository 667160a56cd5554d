// Reads assemblies as a debugger would. Arguments: the start of the source link that they must have, or "-", and the files.
using System.IO.Compression;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;
using System.Text;

Guid embeddedSource = new("0E8A571B-6926-466E-B4AD-8AB04611F5FE"),
    sourceLink = new("CC110556-A091-4D38-9FEC-25AB9A351A6A");
int sources = 0;
foreach (string path in args[1..])
{
    using var assembly = new PEReader(File.OpenRead(path));
    DebugDirectoryEntry[] symbols =
    [
        .. assembly.ReadDebugDirectory().Where(entry => entry.Type == DebugDirectoryEntryType.EmbeddedPortablePdb),
    ];
    Require(symbols.Length == 1, "has no symbols");
    using MetadataReaderProvider provider = assembly.ReadEmbeddedPortablePdbDebugDirectoryData(symbols[0]);
    MetadataReader pdb = provider.GetMetadataReader();

    foreach (DocumentHandle handle in pdb.Documents)
    {
        Document document = pdb.GetDocument(handle);
        Require(
            Attached(handle, embeddedSource) is byte[] blob
                && SHA256.HashData(Unpack(blob)).SequenceEqual(pdb.GetBlobBytes(document.Hash)),
            $"lacks the source of {pdb.GetString(document.Name)}"
        );
        sources++;
    }

    string links = Encoding.UTF8.GetString(Attached(EntityHandle.ModuleDefinition, sourceLink) ?? []);
    Require(args[0] == "-" || links.Contains(args[0]), $"has no source link to {args[0]}: {links}");

    byte[]? Attached(EntityHandle parent, Guid kind) =>
        pdb.GetCustomDebugInformation(parent)
            .Select(pdb.GetCustomDebugInformation)
            .Where(information => pdb.GetGuid(information.Kind) == kind)
            .Select(information => pdb.GetBlobBytes(information.Value))
            .FirstOrDefault();

    void Require(bool condition, string problem)
    {
        if (!condition)
        {
            Console.Error.WriteLine($"{path} {problem}");
            Environment.Exit(1);
        }
    }
}

Console.WriteLine($"Assemblies with symbols: {args.Length - 1}. Source files in them: {sources}.");

// Four bytes give the length before deflating, or 0 for a file that is stored as it is.
static Stream Unpack(byte[] blob)
{
    var rest = new MemoryStream(blob[4..]);
    return BitConverter.ToInt32(blob) == 0 ? rest : new DeflateStream(rest, CompressionMode.Decompress);
}
