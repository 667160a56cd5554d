namespace GhcLink.Hosting;

/// <summary>
/// Closes a command's files. After a success their errors count; after a failure they must not hide its cause.
/// </summary>
internal sealed class OpenFiles : IDisposable
{
    /// <summary>After a failure, how long to wait for an output that is blocked.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(500);

    private readonly Stack<IDisposable> open = new();

    public T Add<T>(T file)
        where T : IDisposable
    {
        open.Push(file);
        return file;
    }

    public void Finish()
    {
        while (open.TryPop(out IDisposable? file))
        {
            file.Dispose();
        }
    }

    public void Dispose()
    {
        Task[] closing = [.. open.Select(file => Task.Factory.StartNew(file.Dispose, TaskCreationOptions.LongRunning))];
        open.Clear();
        Task.WaitAny([Task.WhenAll(closing)], Grace);
    }
}
