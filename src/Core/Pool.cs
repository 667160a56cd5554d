namespace GhcLink;

/// <summary>Working memory for a stage that several threads call at once: each call borrows its own.</summary>
internal sealed class Pool<T>
    where T : class
{
    private readonly Stack<T> idle = [];
    private readonly Lock gate = new();

    /// <summary>Null if none is idle.</summary>
    public T? Take()
    {
        lock (gate)
        {
            return idle.TryPop(out T? item) ? item : null;
        }
    }

    public void GiveBack(T item)
    {
        lock (gate)
        {
            idle.Push(item);
        }
    }
}
