namespace GhcLink.IO;

internal static class InputFile
{
    /// <summary>Opens a file that the user named, or says in one line why not.</summary>
    public static FileStream Open(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(
                path,
                Directory.Exists(path)
                    ? "is a folder, not a file"
                    : error switch
                    {
                        FileNotFoundException or DirectoryNotFoundException or ArgumentException => "no such file",
                        UnauthorizedAccessException => "permission denied",
                        _ => error.Message,
                    },
                error
            );
        }
    }
}
