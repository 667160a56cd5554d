namespace GhcLink.Pipeline;

internal static class Reading
{
    /// <summary>
    /// A read from a pipe cannot be cancelled, so a stop abandons it and counts as the end of the input.
    /// </summary>
    public static int ReadOrStop(this Stream input, Memory<byte> buffer, CancellationToken stop)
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
