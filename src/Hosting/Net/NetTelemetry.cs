using System.Diagnostics.Metrics;

namespace GhcLink.Hosting;

/// <summary>Publishes each direction's packets on the <see cref="Link.MeterName"/> meter, beside its link.</summary>
internal sealed class NetTelemetry : IDisposable
{
    private readonly Meter meter = new(Link.MeterName, ProductVersion.Text);
    private readonly NetDirection[] directions;

    public NetTelemetry(NetRun run)
    {
        directions = run.Directions;
        meter.CreateObservableCounter(
            "ghclink.net.offered",
            () => Each(traffic => traffic.Offered),
            "{packet}",
            "Packets offered to the link"
        );

        // These can fall: packets leave under_way, and another host's refusal comes after the delivery was counted.
        meter.CreateObservableUpDownCounter(
            "ghclink.net.packets",
            () =>
                from direction in directions
                from outcome in direction.Traffic.Outcomes
                select new Measurement<long>(outcome.Packets, Tag(direction), new("outcome", outcome.Name)),
            "{packet}",
            "What has become of the packets offered"
        );
        meter.CreateObservableUpDownCounter(
            "ghclink.net.delivered_bytes",
            () => Each(traffic => traffic.DeliveredBytes),
            "By",
            "Bytes of the packets delivered"
        );
        meter.CreateObservableGauge(
            "ghclink.net.queue_depth",
            () => Each(traffic => traffic.Queued),
            "{packet}",
            "Packets waiting for the link"
        );
        meter.CreateObservableGauge(
            "ghclink.net.delay",
            () => Each(traffic => traffic.RecentDelayMs / 1000 ?? double.NaN).Where(mean => !double.IsNaN(mean.Value)),
            "s",
            "The mean delay of the packets delivered in the last second"
        );
    }

    public void Dispose() => meter.Dispose();

    private static KeyValuePair<string, object?> Tag(NetDirection direction) =>
        new("link", direction.Link.Options.Name);

    private IEnumerable<Measurement<T>> Each<T>(Func<Traffic, T> read)
        where T : struct => directions.Select(direction => new Measurement<T>(read(direction.Traffic), Tag(direction)));
}
