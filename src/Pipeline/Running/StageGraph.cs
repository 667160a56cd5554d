using System.Diagnostics;
using System.Runtime.ExceptionServices;
using GhcLink.Feedback;

namespace GhcLink.Pipeline;

/// <summary>A named stage of a running link.</summary>
/// <param name="Name">For telemetry.</param>
/// <param name="Process">Its work on one frame.</param>
/// <param name="Stateless">
/// Whether it keeps nothing between frames, so that threads may run it at once and in any order.
/// </param>
internal sealed record Step(string Name, Action<LinkFrame> Process, bool Stateless = false);

/// <summary>
/// Runs steps joined by bounded channels. Threads follow batches rather than serve steps: the samples then stay in one
/// core's cache, and the load balances itself. A step works on the batch at the head of its channel. One with state has
/// a single channel, and so sees frames one at a time and in order; a stateless one has a channel for each thread.
/// </summary>
internal sealed class StageGraph
{
    /// <summary>
    /// After a failure, how long to wait for threads that are stuck in a stage, such as on a full pipe.
    /// </summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(250);

    private readonly Node[] nodes;
    private readonly ThreadPlan plan;
    private readonly Doorbell doorbell;
    private readonly TaskCompletionSource<Exception> failure = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>The first step must have state, since it is where batches get their order.</summary>
    public StageGraph(IEnumerable<Step> steps, ThreadPlan plan)
    {
        this.plan = plan;
        doorbell = new Doorbell(plan.Spins);
        nodes = [.. steps.Select(step => new Node(step, plan.Threads))];

        // Made thread by thread, so that one thread's channels do not share cache lines with another's.
        for (int thread = 0; thread < plan.Threads; thread++)
        {
            foreach (Node node in nodes.Where(node => node.Step.Stateless))
            {
                node.Inboxes[thread] = new Hop<Batch>(plan.QueueBatches, doorbell);
            }
        }

        // Empty batches queue for the first step, so its channel has room for them all.
        foreach (Node node in nodes.Where(node => !node.Step.Stateless))
        {
            Array.Fill(node.Inboxes, new Hop<Batch>(node == nodes[0] ? plan.Threads : plan.QueueBatches, doorbell));
        }

        // Room for every report that can be outstanding, so the receiver never waits for the transmitter.
        BackChannel = new Hop<ReportBatch>(DelayLine.MaxDelay + plan.Threads + 1, doorbell);
    }

    public Hop<ReportBatch> BackChannel { get; }

    public StageLoad[] Loads()
    {
        var loads = new StageLoad[nodes.Length];
        for (int i = 0, onTheWay = 0; i < nodes.Length; i++)
        {
            // A channel also holds the places of batches that are still in the stateless steps before it.
            int held = i == 0 ? 0 : nodes[i].Inboxes.Distinct().Sum(inbox => inbox.Count);
            loads[i] = nodes[i].Load(nodes[i].Step.Stateless ? held : Math.Max(0, held - onTheWay));
            onTheWay = nodes[i].Step.Stateless ? onTheWay + held : 0;
        }

        return loads;
    }

    /// <summary>Runs until the feed has ended and the last batch has drained, or until a step throws.</summary>
    /// <param name="feed">Numbers each batch before the first step.</param>
    /// <param name="interrupt">Makes a waiting feed return.</param>
    public async Task RunAsync(FrameFeed feed, Action interrupt)
    {
        // Made here, one after another. Interleaved in memory, each core would prefetch the other's samples away from
        // it.
        Batch[] batches = [.. Enumerable.Range(0, plan.Threads).Select(_ => feed.NewBatch())];
        Task all = Task.WhenAll(
            batches.Select(
                (batch, thread) =>
                    Task.Factory.StartNew(
                        () => Serve(thread, batch, feed),
                        CancellationToken.None,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
            )
        );
        await Task.WhenAny(all, failure.Task).ConfigureAwait(false);
        if (failure.Task.IsCompleted)
        {
            interrupt();
            await Task.WhenAny(all, Task.Delay(Grace)).ConfigureAwait(false);
            ExceptionDispatchInfo.Throw(await failure.Task.ConfigureAwait(false));
        }
    }

    private void Serve(int thread, Batch batch, FrameFeed feed)
    {
        try
        {
            Leg[] route =
            [
                .. nodes.Select(
                    (node, i) =>
                        new Leg(
                            node,
                            node.Inboxes[thread],
                            nodes.ElementAtOrDefault(i + 1) is { Step.Stateless: true } next
                                ? next.Inboxes[thread]
                                : null,
                            node.Step.Stateless
                                ? null
                                : nodes.Skip(i + 1).FirstOrDefault(later => !later.Step.Stateless)?.Inboxes[thread]
                        )
                ),
            ];
            while (Carry(batch, route, feed))
            {
                if (thread > 0)
                {
                    feed.Governor?.WaitUntilWanted();
                }
            }
        }
        catch (Exception error)
        {
            // Only the first error counts: breaking the doorbell makes the other threads throw too.
            failure.TrySetResult(error);
            doorbell.Break();
        }
        finally
        {
            feed.Governor?.Release();
        }
    }

    /// <summary>Takes a batch from the feed to the last step. False when the feed has ended.</summary>
    private static bool Carry(Batch batch, Leg[] route, FrameFeed feed)
    {
        route[0].Inbox.Put(batch);
        for (int i = 0; i < route.Length; i++)
        {
            (Node node, Hop<Batch> inbox, Hop<Batch>? nextStateless, Hop<Batch>? nextInOrder) = route[i];
            if (!node.Step.Stateless)
            {
                inbox.WaitUntilFirst(batch);
            }

            if (i == 0 && !feed.TryFill(batch))
            {
                inbox.TryTake(out _);
                return false;
            }

            node.Process(batch);

            // It takes its place with the next step that has state before it leaves this one, so no batch can overtake
            // it.
            nextInOrder?.Put(batch);
            nextStateless?.Put(batch);
            inbox.TryTake(out _);
        }

        return true;
    }

    /// <summary>One step as one thread sees it.</summary>
    private readonly record struct Leg(Node Node, Hop<Batch> Inbox, Hop<Batch>? NextStateless, Hop<Batch>? NextInOrder);

    private sealed class Node(Step step, int threads)
    {
        private long busyTicks;
        private int lastBatchFrames = 1;

        public Step Step => step;

        /// <summary>By thread.</summary>
        public Hop<Batch>[] Inboxes { get; } = new Hop<Batch>[threads];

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
                Interlocked.Add(ref busyTicks, weight * (Stopwatch.GetTimestamp() - start));
            }
        }
    }
}
