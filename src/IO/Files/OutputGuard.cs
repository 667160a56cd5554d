using System.Text;

namespace GhcLink.IO;

/// <summary>
/// Protects a command's files. Every output is claimed, and so checked, before any is created or emptied: an existing
/// file is kept unless forced, and an output is never also an input or another output.
/// </summary>
internal sealed class OutputGuard(bool force, IEnumerable<string?> inputs)
{
    public const string Standard = "-";

    private readonly string[] inputs =
    [
        .. inputs.OfType<string>().Where(path => path != Standard && File.Exists(path)),
    ];
    private readonly Dictionary<string, string> owners = [];
    private readonly Dictionary<string, Stream> pipes = [];

    /// <summary>What the user can do about a file that exists.</summary>
    public string Remedy { get; init; } = "add --force to overwrite it";

    public bool UsesStandardOutput => owners.ContainsKey(Standard);

    /// <summary>
    /// False for standard output, a pipe or a device: there is nothing to keep, seek in or put a file beside.
    /// </summary>
    public bool IsOrdinaryFile(string path) => path != Standard && !pipes.ContainsKey(path);

    /// <param name="option">The flag that names the file.</param>
    /// <param name="path">The file, or - for standard output.</param>
    /// <param name="mayExist">Whether the command means to go on with an existing file.</param>
    /// <param name="anyName">Whether the tool has chosen the name, which therefore suits the file.</param>
    public void Claim(string option, string path, bool mayExist = false, bool anyName = false)
    {
        BadInput.ThrowIf(path.Trim().Length == 0, option, "needs a file name");
        string key = path == Standard ? path : Resolve(path);
        BadInput.ThrowIf(
            key != "/dev/null" && !owners.TryAdd(key, option),
            option,
            $"{StandardStreams.OutputName(path)} is already written by {owners.GetValueOrDefault(key)}"
        );
        if (path == Standard)
        {
            return;
        }

        BadInput.ThrowIf(Directory.Exists(path), option, $"{path} is a folder; name a file");
        BadInput.ThrowIf(
            !Directory.Exists(Path.GetDirectoryName(key)),
            option,
            $"the folder of {path} does not exist"
        );
        BadInput.ThrowIf(
            inputs.Any(input => Resolve(input) == key),
            option,
            $"{path} is also an input; write to another file"
        );
        if (!anyName)
        {
            OutputName.Check(option, path);
        }

        try
        {
            if (!File.Exists(path))
            {
                new FileStream(
                    key,
                    FileMode.CreateNew,
                    FileAccess.Write,
                    FileShare.Read,
                    0,
                    FileOptions.DeleteOnClose
                ).Dispose();
            }
            else if (!ClaimPipe(path, key))
            {
                BadInput.ThrowIf(!force && !mayExist, option, $"{path} exists; {Remedy}");
                RefuseIfInUse(option, path);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException(option, $"cannot write {path}: {error.Message}", error);
        }
    }

    /// <summary>Claims standard output for the summary, if one is wanted.</summary>
    public OutputGuard WithJson(bool wanted)
    {
        if (wanted)
        {
            Claim("--json", Standard);
        }

        return this;
    }

    /// <summary>Creates or empties a claimed file.</summary>
    public Stream Open(string path) =>
        path == Standard
            ? StandardStreams.OpenOutput()
            : new NamedStream(
                pipes.GetValueOrDefault(path)
                    ?? new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, 0),
                path
            );

    public void WriteText(string path, string text)
    {
        using Stream stream = Open(path);
        stream.Write(Encoding.UTF8.GetBytes(text));
    }

    /// <summary>The full path with every symbolic link followed.</summary>
    public static string Resolve(string path)
    {
        var info = new FileInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        string full = info.LinkTarget is null
            ? info.FullName
            : info.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        return Path.GetDirectoryName(full) is string folder
            ? Path.Combine(Resolve(folder), Path.GetFileName(full))
            : full;
    }

    /// <summary>
    /// Only opening tells a pipe from an empty file, and closing a pipe would end its reader, so it stays open.
    /// </summary>
    private bool ClaimPipe(string path, string resolved)
    {
        bool device =
            resolved.StartsWith("/dev/", StringComparison.Ordinal)
            && !resolved.StartsWith("/dev/shm/", StringComparison.Ordinal);
        if (!device && new FileInfo(resolved) is { Exists: true, Length: > 0 })
        {
            return false;
        }

        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0);
        if (stream.CanSeek && !device)
        {
            stream.Dispose();
            return false;
        }

        pipes[path] = stream;
        return true;
    }

    /// <summary>
    /// With the inputs held open, an exclusive open fails on a hard link to one of them, or on another run's output.
    /// </summary>
    private void RefuseIfInUse(string option, string path)
    {
        List<FileStream> held =
        [
            .. inputs
                .Where(input => new FileInfo(Resolve(input)) is { Exists: true, Length: > 0 })
                .Select(InputFile.Open),
        ];
        try
        {
            new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.None, 0).Dispose();
        }
        catch (IOException error)
        {
            throw new InvalidInputException(
                option,
                $"{path} is also an input, or another program is using it; write to another file",
                error
            );
        }
        finally
        {
            held.ForEach(file => file.Dispose());
        }
    }
}
