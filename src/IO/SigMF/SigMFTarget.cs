using System.Formats.Tar;
using System.IO.Compression;

namespace GhcLink.IO;

/// <summary>
/// Where a SigMF recording is written. An archive is put together when it is complete, from a pair of files in a new
/// folder beside it, so that no other file is touched and a killed recording still opens.
/// </summary>
internal sealed class SigMFTarget(
    OutputGuard guard,
    SigMFPaths pair,
    (string Path, string Ending, string Folder)? archive
)
{
    private bool isPacking;

    public SigMFPaths Pair => pair;

    /// <summary>
    /// Checks and claims the files. Null if the name is not that of a pair or of an archive that can be written.
    /// </summary>
    public static SigMFTarget? Claim(OutputGuard guard, string option, string path)
    {
        if (SigMFPaths.Of(path) is SigMFPaths pair)
        {
            guard.Claim(option, pair.Meta);
            guard.Claim(option, pair.Data);
            BadInput.ThrowIf(
                !guard.IsOrdinaryFile(pair.Meta),
                option,
                $"{pair.Meta} must be an ordinary file, since it is written twice"
            );
            return new SigMFTarget(guard, pair, null);
        }

        if (
            Array.Find([".sigmf", ".sigmf.gz", ".sigmf.zip"], each => SigMFPaths.HasEnding(path, each))
            is not string ending
        )
        {
            return null;
        }

        guard.Claim(option, path);
        string folder = AtomicFile.UnusedNameBeside(path),
            name = Path.GetFileName(path[..^ending.Length]) is [_, ..] stem ? stem : "recording";
        return new SigMFTarget(guard, SigMFPaths.OfStem(Path.Combine(folder, name)), (path, ending, folder));
    }

    public Stream OpenData()
    {
        if (archive is (_, _, string folder))
        {
            Directory.CreateDirectory(folder);
        }

        return guard.Open(Pair.Data);
    }

    /// <summary>Packs the archive, if it is one.</summary>
    public void Finish()
    {
        if (archive is not (string path, string ending, string folder))
        {
            return;
        }

        using (Stream file = guard.Open(path))
        {
            isPacking = true;
            Pack(file, ending);
        }

        isPacking = false;
        Directory.Delete(folder, recursive: true);
    }

    /// <summary>
    /// Clears up after an archive that could not be written. Its samples are kept as a pair beside its name, since
    /// renaming needs no room on the disk. The error that it gives says where they are.
    /// </summary>
    public IOException Salvage(IOException error)
    {
        if (archive is not (string path, string ending, string folder) || !Directory.Exists(folder))
        {
            return error;
        }

        string cause = error.Message.Replace(Pair.Data, path).Replace(Pair.Meta, path);
        try
        {
            if (isPacking && guard.IsOrdinaryFile(path))
            {
                File.Delete(OutputGuard.Resolve(path));
            }

            if (new FileInfo(Pair.Data) is { Exists: true, Length: > 0 })
            {
                SigMFPaths kept = UnusedPair(path[..^ending.Length]);
                File.Move(Pair.Data, kept.Data);
                File.Move(Pair.Meta, kept.Meta);
                cause += $"; the samples so far are kept as {kept.Meta}";
            }

            Directory.Delete(folder, recursive: true);
        }
        catch (Exception other) when (other is IOException or UnauthorizedAccessException)
        {
            cause += $"; the recording is kept in {folder}";
        }

        return new IOException(cause, error);
    }

    private static SigMFPaths UnusedPair(string stem) =>
        Enumerable
            .Range(1, int.MaxValue)
            .Select(number => SigMFPaths.OfStem(number == 1 ? stem : $"{stem}-{number}"))
            .First(each => !Path.Exists(each.Meta) && !Path.Exists(each.Data));

    private void Pack(Stream file, string ending)
    {
        string[] parts = [Pair.Meta, Pair.Data];
        static string Member(string part) => $"{Path.GetFileNameWithoutExtension(part)}/{Path.GetFileName(part)}";
        if (ending == ".sigmf.zip")
        {
            using var zip = new ZipArchive(file, ZipArchiveMode.Create);
            Array.ForEach(parts, part => zip.CreateEntryFromFile(part, Member(part), CompressionLevel.Fastest));
            return;
        }

        using var tar = new TarWriter(
            ending == ".sigmf" ? file : new GZipStream(file, CompressionLevel.Fastest),
            TarEntryFormat.Pax
        );
        Array.ForEach(parts, part => tar.WriteEntry(part, Member(part)));
    }
}
