namespace GhcLink.IO;

/// <summary>The two files of a SigMF recording.</summary>
internal sealed record SigMFPaths(string Meta, string Data)
{
    public const string MetaEnding = ".sigmf-meta",
        DataEnding = ".sigmf-data",
        CollectionEnding = ".sigmf-collection";

    public static readonly string[] ArchiveEndings = [".sigmf", ".sigmf.gz", ".sigmf.zip", ".sigmf.xz"];

    public static SigMFPaths OfStem(string stem) => new(stem + MetaEnding, stem + DataEnding);

    /// <summary>
    /// Null for a name with neither ending. The named file keeps its spelling, and its partner follows it.
    /// </summary>
    public static SigMFPaths? Of(string path)
    {
        string Partner(string ending) =>
            path[..^ending.Length] + (path[^ending.Length..].Any(char.IsLower) ? ending : ending.ToUpperInvariant());
        return HasEnding(path, MetaEnding) ? new(path, Partner(DataEnding))
            : HasEnding(path, DataEnding) ? new(Partner(MetaEnding), path)
            : null;
    }

    public static bool HasEnding(string path, string ending) =>
        path.EndsWith(ending, StringComparison.OrdinalIgnoreCase);
}
