using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace GhcLink.Pipeline;

/// <summary>
/// Puts a stage into any pipeline. Items pass through in order, and belong to whoever read them last.
/// </summary>
public static class Stage
{
    private const string AsyncVoid =
        "An async void method returns before its work is done, and the item would be used again under it. ";

    private static readonly ConcurrentDictionary<Type, bool> HasAsyncVoid = new();

    /// <summary>A stage that calls <paramref name="process"/>.</summary>
    /// <exception cref="ArgumentException">The method is <c>async void</c>.</exception>
    public static IStage<T> From<T>(Action<T> process)
    {
        ArgumentNullException.ThrowIfNull(process);
        return IsAsync(process.Method)
            ? throw new ArgumentException(AsyncVoid + "Return a Task or a ValueTask.", nameof(process))
            : new Lambda<T>(process);
    }

    /// <summary>A stage that awaits <paramref name="process"/>, which keeps the item until its task ends.</summary>
    [OverloadResolutionPriority(1)]
    public static IStage<T> From<T>(Func<T, ValueTask> process)
    {
        ArgumentNullException.ThrowIfNull(process);
        return new AsyncLambda<T>(process);
    }

    /// <inheritdoc cref="From{T}(Func{T, ValueTask})"/>
    public static IStage<T> From<T>(Func<T, Task> process)
    {
        ArgumentNullException.ThrowIfNull(process);
        return new AsyncLambda<T>(item => new ValueTask(process(item)));
    }

    /// <summary>
    /// Moves every item from <paramref name="input"/> through the stage to <paramref name="output"/>, then completes
    /// the output. An error or cancellation completes the output with it, and is thrown here too.
    /// </summary>
    public static Task RunAsync<T>(
        this IStage<T> stage,
        ChannelReader<T> input,
        ChannelWriter<T> output,
        CancellationToken cancellationToken = default
    ) =>
        WriteAllAsync(
            input.ReadAllAsync(cancellationToken).Through(stage, cancellationToken),
            output,
            cancellationToken
        );

    /// <summary>Writes so many of a source's frames to <paramref name="output"/>, then completes it.</summary>
    public static Task WriteAsync(
        this FrameSource source,
        long frames,
        ChannelWriter<Frame> output,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(frames);
        IEnumerable<Frame> Take()
        {
            for (long taken = 0; taken < frames; taken++)
            {
                yield return source.Next();
            }
        }

        return Task.Run(
            () => WriteAllAsync(Take().ToAsyncEnumerable(), output, cancellationToken),
            CancellationToken.None
        );
    }

    /// <summary>Yields each item once the stage has processed it.</summary>
    public static async IAsyncEnumerable<T> Through<T>(
        this IAsyncEnumerable<T> items,
        IStage<T> stage,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        var awaited = Checked(stage) as IAsyncStage<T>;
        await foreach (T item in items.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            if (awaited is null)
            {
                stage.Process(item);
            }
            else
            {
                await awaited.ProcessAsync(item, cancellationToken).ConfigureAwait(false);
            }

            yield return item;
        }
    }

    /// <summary>Refuses a stage whose <c>Process</c> is <c>async void</c>, which the compiler allows.</summary>
    internal static IStage<T> Checked<T>(IStage<T> stage)
    {
        ArgumentNullException.ThrowIfNull(stage);
        bool wrong = HasAsyncVoid.GetOrAdd(stage.GetType(), type =>
            type.GetMethods(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                .Any(method =>
                    method.Name.Split('.')[^1] == nameof(stage.Process)
                    && method.ReturnType == typeof(void)
                    && IsAsync(method)
                )
        );
        return wrong ? throw new ArgumentException(AsyncVoid + "Implement IAsyncStage.", nameof(stage)) : stage;
    }

    internal static string NameOf<T>(IStage<T> stage) =>
        stage is Lambda<T> or AsyncLambda<T> ? "custom" : stage.GetType().Name;

    private static bool IsAsync(MethodInfo method) => method.IsDefined(typeof(AsyncStateMachineAttribute));

    private static async Task WriteAllAsync<T>(
        IAsyncEnumerable<T> items,
        ChannelWriter<T> output,
        CancellationToken cancellationToken
    )
    {
        try
        {
            await foreach (T item in items.ConfigureAwait(false))
            {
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

    private sealed class Lambda<T>(Action<T> process) : IStage<T>
    {
        public void Process(T item) => process(item);
    }

    private sealed class AsyncLambda<T>(Func<T, ValueTask> process) : IAsyncStage<T>
    {
        public ValueTask ProcessAsync(T item, CancellationToken cancellationToken) => process(item);
    }
}
