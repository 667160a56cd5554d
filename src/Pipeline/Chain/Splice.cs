using System.Threading.Channels;

namespace GhcLink.Pipeline;

/// <summary>
/// The two stages that lead a link's frames through a user's own channels. The frames that are out there wait in the
/// second one's queue.
/// </summary>
internal static class Splice
{
    public sealed class Outward(ChannelWriter<Frame> writer) : IAsyncStage<Frame>
    {
        public ValueTask ProcessAsync(Frame item, CancellationToken cancellationToken) =>
            writer.WriteAsync(item, cancellationToken);

        public void Complete(Exception? error) => writer.TryComplete(error);
    }

    public sealed class Inward(ChannelReader<Frame> reader) : IAsyncStage<Frame>
    {
        public async ValueTask ProcessAsync(Frame item, CancellationToken cancellationToken)
        {
            Frame? back;
            while (!reader.TryRead(out back))
            {
                if (!await reader.WaitToReadAsync(cancellationToken).ConfigureAwait(false))
                {
                    throw new InvalidOperationException(
                        $"The spliced channel ended before frame {item.Index} came back."
                    );
                }
            }

            if (back != item)
            {
                throw new InvalidOperationException(
                    $"Frame {back?.Index} came back through the splice in place of frame {item.Index}. "
                        + "Give back the same Frame objects, each once and in order."
                );
            }
        }
    }
}
