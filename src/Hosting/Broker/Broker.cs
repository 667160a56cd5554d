namespace GhcLink.Hosting;

/// <summary>The sockets and channels between one base station and its terminals.</summary>
internal sealed class Broker(BrokerConfig config, CancellationToken interrupt) : IDisposable
{
    private readonly List<IDisposable> sockets = [];
    private readonly CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(interrupt);

    public double SampleRate => config.SampleRate;

    /// <summary>Those that have a route.</summary>
    public BrokerDirection[] Directions { get; } =
    [
        .. new[] { (Name: "downlink", Routes: config.Downlinks), (Name: "uplink", Routes: config.Uplinks) }
            .Where(each => each.Routes.Count > 0)
            .Select(each => new BrokerDirection(each.Name, each.Routes)),
    ];

    /// <summary>Opens every socket, and starts to ask the transmitters for samples.</summary>
    public void Open(Action<string> warn)
    {
        // The inputs come last, so that a port in use is found before any sample has been taken.
        var context = new IqContext(warn, stop.Token);
        foreach (RadioOutput receiver in Directions.SelectMany(direction => direction.Receivers))
        {
            receiver.Open(context, sockets);
        }

        foreach (BrokerDirection direction in Directions)
        {
            sockets.AddRange(direction.Senders);
            Array.ForEach(direction.Senders, sender => sender.Open(context, direction.Senders.Length > 1));
        }
    }

    /// <summary>
    /// Each direction has an engine, since a radio may not read until it has sent, nor send until it has read. When
    /// one ends or fails, the other stops.
    /// </summary>
    public Task RunAsync(TimeSpan? duration)
    {
        stop.CancelAfter(duration ?? Timeout.InfiniteTimeSpan);
        return Task.WhenAll(Directions.Select(RunAsync));
    }

    /// <summary>Each output gives its reader half a second, which for many in turn would take too long.</summary>
    public void Dispose()
    {
        stop.Cancel();
        Task.WhenAll(sockets.Select(socket => Task.Factory.StartNew(socket.Dispose, TaskCreationOptions.LongRunning)))
            .GetAwaiter()
            .GetResult();
        stop.Dispose();
    }

    private async Task RunAsync(BrokerDirection direction)
    {
        try
        {
            await direction.RunAsync(stop.Token).ConfigureAwait(false);
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
        }
    }
}
