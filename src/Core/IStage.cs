namespace GhcLink;

/// <summary>
/// One step of a signal chain. It works on an item in place, so whoever holds the item owns its buffers.
/// </summary>
/// <typeparam name="T">What flows through: a <see cref="Frame"/>, or a block of samples.</typeparam>
public interface IStage<in T>
{
    /// <summary>
    /// Does the work. Calls come one at a time and in order; the item may be reused once the call returns.
    /// </summary>
    void Process(T item);
}
