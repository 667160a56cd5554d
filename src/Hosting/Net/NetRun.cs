using System.Diagnostics;

namespace GhcLink.Hosting;

/// <summary>Two links, one each way, between two ends that packets come from and go to.</summary>
internal sealed class NetRun : IDisposable
{
    /// <summary>Far from the seeds that people choose, so that no run's reverse is another's forward.</summary>
    private const ulong ReverseSeedOffset = 1UL << 32;

    /// <summary>Ordinary stalls are shorter than this, and the link makes them up.</summary>
    private const double BehindSeconds = 0.5;

    private static readonly TimeSpan Wait = TimeSpan.FromMilliseconds(50),
        CountInterval = TimeSpan.FromMilliseconds(500);

    private volatile bool linksEnded;

    /// <param name="config">The forward link's. The reverse one differs only in its seed.</param>
    /// <param name="limit">Each direction's queue.</param>
    /// <param name="open">Opens the ends, given the forward and the reverse ledger.</param>
    public NetRun(RunConfig config, QueueLimit limit, Func<PacketLedger, PacketLedger, IPacketEnds> open)
    {
        PacketLedger forward = new(limit, config.Run.Clock),
            reverse = new(limit, config.Run.Clock);
        RunConfig other = config with { Link = config.Link with { Seed = config.Link.Seed + ReverseSeedOffset } };
        Forward = new NetDirection("forward", config, forward, (packet, route) => Ends!.WriteFar(packet, route));
        Reverse = new NetDirection("reverse", other, reverse, (packet, route) => Ends!.WriteNear(packet, route));
        Ends = open(forward, reverse);
    }

    public IPacketEnds Ends { get; }

    public NetDirection Forward { get; }

    public NetDirection Reverse { get; }

    public NetDirection[] Directions => [Forward, Reverse];

    /// <summary>Where a direction's packets come from and go to.</summary>
    public (string From, string To) EndsOf(NetDirection direction) =>
        direction == Forward ? (Ends.Near, Ends.Far) : (Ends.Far, Ends.Near);

    /// <summary>A warning if a link is far behind real time now; otherwise null.</summary>
    public string? CannotKeepUp() =>
        Directions.Max(direction => direction.Lag) is > BehindSeconds and double lag
            ? $"this machine cannot keep up: the link is {lag:0.0} s behind, so packets see less throughput and more "
                + "delay than it would give; lower --rate or --resource-blocks"
            : null;

    /// <summary>Runs until both links end. If a link or an end fails, the rest stop too.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        Task reader = StopOnFailureAsync(Task.Factory.StartNew(ReadAll, TaskCreationOptions.LongRunning));
        try
        {
            await Task.WhenAll(Directions.Select(direction => StopOnFailureAsync(direction.Link.RunAsync(stop))))
                .ConfigureAwait(false);
        }
        finally
        {
            linksEnded = true;
            await reader.ConfigureAwait(false);
        }
    }

    public void Dispose() => Ends.Dispose();

    private async Task StopOnFailureAsync(Task part)
    {
        try
        {
            await part.ConfigureAwait(false);
        }
        catch
        {
            Array.ForEach(Directions, direction => direction.Link.Stop());
            throw;
        }
    }

    /// <summary>It reads even while the queue is full or the link paused, so nothing piles up in the kernel.</summary>
    private void ReadAll()
    {
        for (var sinceCount = Stopwatch.StartNew(); !linksEnded;)
        {
            Ends.Read(Wait);
            if (sinceCount.Elapsed > CountInterval)
            {
                Ends.CountKernelDrops();
                sinceCount.Restart();
            }
        }

        // What the kernel still holds was offered too. A sender that never pauses must not keep the run from ending.
        for (var draining = Stopwatch.StartNew(); draining.Elapsed < CountInterval && Ends.Read(TimeSpan.Zero);) { }

        Ends.CountKernelDrops();
    }
}
