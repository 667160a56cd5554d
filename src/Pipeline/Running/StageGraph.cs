using System.Diagnostics;
using System.Runtime.ExceptionServices;
using GhcLink.Feedback;

namespace GhcLink.Pipeline;

/// <summary>A named stage of a running link.</summary>
internal sealed record Step(string Name, Action<LinkFrame> Process);

/// <summary>
/// Runs steps joined by bounded channels. A step works on the batch at the head of its channel, so it sees frames one at
/// a time and in order, while other steps work on other batches. Threads follow batches rather than serve steps: the
/// samples then stay in one core's cache, and the load balances itself.
/// </summary>
internal sealed class StageGraph
{
    /// <summary>After a failure, how long to wait for threads that are stuck in a stage, such as on a full pipe.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(250);

    private readonly Node[] nodes;
    private readonly ThreadPlan plan;
    private readonly Doorbell doorbell;
    private readonly TaskCompletionSource<Exception> failure = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public StageGraph(IEnumerable<Step> steps, ThreadPlan plan)
    {
        this.plan = plan;
        doorbell = new Doorbell(plan.Spins);

        // Empty batches queue for the first step, so its channel has room for them all.
        nodes = [.. steps.Select((step, index) => new Node(step, new Hop<Batch>(index == 0 ? plan.Threads : plan.QueueBatches, doorbell)))];

        // Room for every report that can be outstanding, so the receiver never waits for the transmitter.
        BackChannel = new Hop<ReportBatch>(DelayLine.MaxDelay + plan.Threads + 1, doorbell);
    }

    public Hop<ReportBatch> BackChannel { get; }

    public StageLoad[] Loads() => [.. nodes.Select((node, index) => node.Load(index == 0 ? 0 : node.Inbox.Count))];

    /// <summary>Runs until the feed has ended and the last batch has drained, or until a step throws.</summary>
    /// <param name="feed">Numbers each batch before the first step.</param>
    /// <param name="interrupt">Makes a waiting feed return.</param>
    public async Task RunAsync(FrameFeed feed, Action interrupt)
    {
        Task all = Task.WhenAll(Enumerable.Range(0, plan.Threads).Select(_ => Task.Factory.StartNew(
            () => Serve(feed), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)));
        await Task.WhenAny(all, failure.Task).ConfigureAwait(false);
        if (failure.Task.IsCompleted)
        {
            interrupt();
            await Task.WhenAny(all, Task.Delay(Grace)).ConfigureAwait(false);
            ExceptionDispatchInfo.Throw(await failure.Task.ConfigureAwait(false));
        }
    }

    private void Serve(FrameFeed feed)
    {
        try
        {
            Batch batch = feed.NewBatch();
            while (Carry(batch, feed))
            {
            }
        }
        catch (Exception error)
        {
            // Only the first error counts: breaking the doorbell makes the other threads throw too.
            failure.TrySetResult(error);
            doorbell.Break();
        }
    }

    /// <summary>Takes a batch from the feed to the last step. False when the feed has ended.</summary>
    private bool Carry(Batch batch, FrameFeed feed)
    {
        nodes[0].Inbox.Put(batch);
        for (int i = 0; i < nodes.Length; i++)
        {
            Hop<Batch> inbox = nodes[i].Inbox;
            inbox.WaitUntilFirst(batch);
            if (i == 0 && !feed.TryFill(batch))
            {
                inbox.TryTake(out _);
                return false;
            }

            nodes[i].Process(batch);

            // It joins the next queue before it leaves this one, so no batch can overtake it.
            if (i + 1 < nodes.Length)
            {
                nodes[i + 1].Inbox.Put(batch);
            }

            inbox.TryTake(out _);
        }

        return true;
    }

    private sealed class Node(Step step, Hop<Batch> inbox)
    {
        private long busyTicks;
        private int lastBatchFrames = 1;

        public Hop<Batch> Inbox => inbox;

        public StageLoad Load(int batches) =>
            new(step.Name, (double)Volatile.Read(ref busyTicks) / Stopwatch.Frequency, batches * lastBatchFrames);

        public void Process(Batch batch)
        {
            int weight = batch.TimingWeight;
            long start = 0;
            if (weight > 0)
            {
                (start, lastBatchFrames) = (Stopwatch.GetTimestamp(), batch.Frames.Length);
            }

            foreach (LinkFrame frame in batch.Frames)
            {
                step.Process(frame);
            }

            if (weight > 0)
            {
                Volatile.Write(ref busyTicks, busyTicks + weight * (Stopwatch.GetTimestamp() - start));
            }
        }
    }
}
