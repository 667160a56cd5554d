namespace GhcLink;

/// <summary>
/// A stage that waits without holding a thread. It fits wherever an <see cref="IStage{T}"/> does, and links and
/// channels await it.
/// </summary>
/// <typeparam name="T">What flows through.</typeparam>
public interface IAsyncStage<in T> : IStage<T>
{
    /// <summary>
    /// Does the work. The item is the stage's until the task ends, and the next call comes after that.
    /// </summary>
    /// <param name="item">What to work on, in place.</param>
    /// <param name="cancellationToken">
    /// Cancelled when the pipeline fails or is abandoned, but not on a clean stop.
    /// </param>
    ValueTask ProcessAsync(T item, CancellationToken cancellationToken);

    void IStage<T>.Process(T item)
    {
        ValueTask work = ProcessAsync(item, CancellationToken.None);
        if (work.IsCompleted)
        {
            work.GetAwaiter().GetResult();
        }
        else
        {
            work.AsTask().GetAwaiter().GetResult();
        }
    }
}
