using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace GhcLink.Pipeline;

/// <summary>
/// Lets a step or a feed await something without holding a thread: it says "not yet" until the task ends.
/// </summary>
internal sealed class PendingCall
{
    private readonly Action onCompleted;
    private ConfiguredValueTaskAwaitable.ConfiguredValueTaskAwaiter? awaiter;
    private volatile bool completed = true;
    private long calls;

    /// <param name="wake">Wakes the engine.</param>
    public PendingCall(Action wake) =>
        onCompleted = () =>
        {
            completed = true;
            wake();
        };

    /// <summary>The number of the call that is under way; null if none is.</summary>
    public long? Waiting => completed ? null : Volatile.Read(ref calls);

    /// <summary>Starts the call unless it is under way. True once it has ended; throws what it threw.</summary>
    [SuppressMessage("Reliability", "CA2012", Justification = "The task is kept, and consumed once when it has ended.")]
    public bool TryFinish<TState>(TState state, Func<TState, ValueTask> start)
    {
        if (awaiter is null)
        {
            calls++;
            awaiter = start(state).ConfigureAwait(false).GetAwaiter();
            completed = awaiter.Value.IsCompleted;
            if (!completed)
            {
                awaiter.Value.UnsafeOnCompleted(onCompleted);
            }
        }

        if (!completed)
        {
            return false;
        }

        var ended = awaiter.Value;
        awaiter = null;
        ended.GetResult();
        return true;
    }
}
