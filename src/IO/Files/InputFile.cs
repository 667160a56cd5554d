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

    /// <summary>
    /// A read from a pipe cannot be cancelled, so a stop abandons it and counts as the end of the input.
    /// </summary>
    public static int ReadUnlessStopped(this Stream input, Memory<byte> buffer, CancellationToken stop)
    {
        try
        {
            return input.CanSeek
                ? input.Read(buffer.Span)
                : input.ReadAsync(buffer, stop).AsTask().WaitAsync(stop).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return 0;
        }
    }
}
