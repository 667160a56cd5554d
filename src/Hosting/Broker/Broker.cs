namespace GhcLink.Hosting;

/// <summary>The sockets and channels between one base station and its terminals.</summary>
internal sealed class Broker : IDisposable
{
    private readonly List<IDisposable> opened = [];
    private readonly CancellationTokenSource stop;

    /// <summary>Opens every socket, and starts to ask the transmitters for samples.</summary>
    public Broker(BrokerConfig config, Action<string> warn, CancellationToken interrupt)
    {
        stop = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        var context = new IqContext(warn, stop.Token);
        Route[] routes = [.. config.Downlinks, .. config.Uplinks];
        try
        {
            // Noise belongs to the receiver, so the routes that meet at one share it.
            double NoiseShare(Route route) => 1.0 / routes.Count(each => each.To == route.To);
            var channels = routes.ToDictionary(
                route => route,
                route => route.Setup.CreateChannel(route.ReferencePower, NoiseShare(route))
            );

            // The inputs come last, so that a port in use is found before any sample has been taken.
            var outputs = routes
                .Select(route => route.To)
                .Distinct()
                .ToDictionary(radio => radio, radio => new RadioOutput(radio, context, opened));
            var inputs = routes
                .Select(route => route.From)
                .Distinct()
                .ToDictionary(radio => radio, radio => OpenInput(radio, context));
            OpenRoute Open(Route route) => new(route, inputs[route.From], channels[route], outputs[route.To]);
            Directions =
            [
                .. new[] { (Name: "downlink", Routes: config.Downlinks), (Name: "uplink", Routes: config.Uplinks) }
                    .Where(each => each.Routes.Count > 0)
                    .Select(each => new BrokerDirection(each.Name, [.. each.Routes.Select(Open)])),
            ];
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public IReadOnlyList<BrokerDirection> Directions { get; }

    /// <summary>
    /// Each direction has a thread, since a radio may not read until it has sent, nor send until it has read. When one
    /// ends or fails, the other stops.
    /// </summary>
    public void Run(TimeSpan? duration)
    {
        stop.CancelAfter(duration ?? Timeout.InfiniteTimeSpan);
        AllAtOnce(
            Directions,
            direction =>
            {
                try
                {
                    direction.Run(stop.Token);
                }
                finally
                {
                    stop.Cancel();
                }
            }
        );
    }

    /// <summary>Each output gives its reader half a second, which for many in turn would take too long.</summary>
    public void Dispose()
    {
        stop.Cancel();
        AllAtOnce(opened, socket => socket.Dispose());
        stop.Dispose();
    }

    private static void AllAtOnce<T>(IEnumerable<T> items, Action<T> work) =>
        Task.WhenAll(items.Select(item => Task.Factory.StartNew(() => work(item), TaskCreationOptions.LongRunning)))
            .GetAwaiter()
            .GetResult();

    private RadioInput OpenInput(RadioPorts radio, IqContext context)
    {
        var input = new RadioInput(radio, BrokerDirection.BlockSamples, context);
        opened.Add(input);
        return input;
    }
}
