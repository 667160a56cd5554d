using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace GhcLink.Pipeline;

/// <summary>
/// Puts a stage into any pipeline. Items pass through in order, and belong to whoever read them last.
/// </summary>
public static class Stage
{
    /// <summary>A stage that calls <paramref name="process"/>.</summary>
    public static IStage<T> From<T>(Action<T> process) => new Lambda<T>(process);

    /// <summary>
    /// Moves every item from <paramref name="input"/> through the stage to <paramref name="output"/>, then completes
    /// the output. An error or cancellation completes the output with it, and is thrown here too.
    /// </summary>
    public static async Task RunAsync<T>(
        this IStage<T> stage,
        ChannelReader<T> input,
        ChannelWriter<T> output,
        CancellationToken cancellationToken = default
    )
    {
        try
        {
            await foreach (T item in input.ReadAllAsync(cancellationToken).ConfigureAwait(false))
            {
                stage.Process(item);
                await output.WriteAsync(item, cancellationToken).ConfigureAwait(false);
            }

            output.TryComplete();
        }
        catch (Exception error)
        {
            output.TryComplete(error);
            throw;
        }
    }

    /// <summary>Yields each item once the stage has processed it.</summary>
    public static async IAsyncEnumerable<T> Through<T>(
        this IAsyncEnumerable<T> items,
        IStage<T> stage,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        await foreach (T item in items.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            stage.Process(item);
            yield return item;
        }
    }

    private sealed class Lambda<T>(Action<T> process) : IStage<T>
    {
        public void Process(T item) => process(item);
    }
}
