namespace GhcLink.Hosting;

/// <summary>The sockets and channels between one base station and its terminals.</summary>
internal sealed class Broker(BrokerConfig config, IqContext context) : IDisposable
{
    private readonly List<IDisposable> sockets = [];
    private readonly CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(context.Stop);
    private readonly Dictionary<RadioPorts, RadioSockets> radios = config
        .Downlinks.Concat(config.Uplinks)
        .SelectMany(route => new[] { route.From, route.To })
        .Distinct()
        .ToDictionary(radio => radio, radio => new RadioSockets(radio.Name, context.Warn));

    public double SampleRate => config.SampleRate;

    /// <summary>Those that have a route.</summary>
    public BrokerDirection[] Directions { get; } =
    [
        .. new[] { (Name: "downlink", Routes: config.Downlinks), (Name: "uplink", Routes: config.Uplinks) }
            .Where(each => each.Routes.Count > 0)
            .Select(each => new BrokerDirection(each.Name, each.Routes)),
    ];

    public CancellationToken Stopping => stop.Token;

    public RadioSockets SocketsOf(RadioPorts radio) => radios[radio];

    /// <summary>Opens every socket, and starts to ask the transmitters for samples.</summary>
    public void Open()
    {
        // The inputs come last, so that a port in use is found before any sample has been taken.
        IqContext Of(RadioPorts radio) => context with { Stop = stop.Token, Radio = radios[radio] };
        foreach (RadioOutput receiver in Directions.SelectMany(direction => direction.Receivers))
        {
            receiver.Open(Of(receiver.Radio), sockets);
        }

        foreach (BrokerDirection direction in Directions)
        {
            sockets.AddRange(direction.Senders);
            Array.ForEach(direction.Senders, sender => sender.Open(Of(sender.Radio), direction.Senders.Length > 1));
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
