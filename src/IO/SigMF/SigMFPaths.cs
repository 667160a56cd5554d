namespace GhcLink.IO;

/// <summary>
/// The files of a SigMF recording. An archive is put together from the other two when it is complete.
/// </summary>
internal sealed record SigMFPaths(string Stem, bool Archived)
{
    public const string MetaEnding = ".sigmf-meta",
        DataEnding = ".sigmf-data",
        ArchiveEnding = ".sigmf";

    public string Meta => Stem + MetaEnding;

    public string Data => Stem + DataEnding;

    public string Archive => Stem + ArchiveEnding;

    public string[] All => Archived ? [Archive, Meta, Data] : [Meta, Data];

    /// <summary>Null for a name with none of the three endings.</summary>
    public static SigMFPaths? Of(string path) =>
        Array.Find(
            [MetaEnding, DataEnding, ArchiveEnding],
            ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase)
        )
            is string found
            ? new SigMFPaths(path[..^found.Length], found == ArchiveEnding)
            : null;

    /// <summary>For reading, the bare stem names a recording too, unless it is a file itself.</summary>
    public static SigMFPaths? Find(string path) =>
        Of(path)
        ?? (
            File.Exists(path) ? null
            : File.Exists(path + MetaEnding) ? new SigMFPaths(path, false)
            : File.Exists(path + ArchiveEnding) ? new SigMFPaths(path, true)
            : null
        );
}
