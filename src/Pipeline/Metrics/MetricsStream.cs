using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Channels = System.Threading.Channels.Channel;

namespace GhcLink.Pipeline;

/// <summary>Hands a link's metrics to an asynchronous reader, with back-pressure.</summary>
internal static class MetricsStream
{
    private const int Capacity = 256;

    public static async IAsyncEnumerable<FrameMetrics> Read(Link link, [EnumeratorCancellation] CancellationToken stop)
    {
        var queue = Channels.CreateBounded<FrameMetrics>(new BoundedChannelOptions(Capacity) { SingleReader = true });

        // The link's thread waits here and not on the channel, where every wait would allocate.
        var room = new ManualResetEventSlim();
        bool abandoned = false;
        bool Offer(FrameMetrics metrics) => queue.Writer.TryWrite(metrics) || Volatile.Read(ref abandoned);
        link.Observe(
            (in metrics, _) =>
            {
                while (!Offer(metrics))
                {
                    room.Wait();
                    room.Reset();
                }
            }
        );

        Task run = RunThenComplete(link, queue.Writer, stop);
        try
        {
            await foreach (
                FrameMetrics metrics in queue.Reader.ReadAllAsync(CancellationToken.None).ConfigureAwait(false)
            )
            {
                room.Set();
                yield return metrics;
            }
        }
        finally
        {
            link.Stop();
            Volatile.Write(ref abandoned, true);
            room.Set();
            await run.ConfigureAwait(false);
        }
    }

    private static async Task RunThenComplete(Link link, ChannelWriter<FrameMetrics> writer, CancellationToken stop)
    {
        try
        {
            await link.RunAsync(stop).ConfigureAwait(false);
        }
        finally
        {
            writer.Complete();
        }
    }
}
