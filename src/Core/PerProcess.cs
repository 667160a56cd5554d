namespace GhcLink;

/// <summary>
/// A stage's memory for each HARQ process. A process is in one frame at a time, so only the lookup needs a lock.
/// </summary>
internal sealed class PerProcess<T>
    where T : new()
{
    private readonly List<T> items = [];
    private readonly Lock gate = new();

    public T this[int process]
    {
        get
        {
            lock (gate)
            {
                while (items.Count <= process)
                {
                    items.Add(new T());
                }

                return items[process];
            }
        }
    }
}
