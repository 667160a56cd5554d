namespace GhcLink.Hosting;

/// <summary>What <c>net</c> reports, with a part for each direction. Its page is the forward link's.</summary>
internal sealed class NetReadings : RunReadings
{
    private const string Packet = "{packet}";

    private readonly NetRun net;
    private RunConfig config;

    public NetReadings(NetRun net, RunConfig config, QueueLimit limit)
        : base("net", name: null)
    {
        this.net = net;
        this.config = config;
        Field(limit.InBytes ? "queue_bytes" : "queue_packets", () => limit.Most, Outlets.Summary);
        Array.ForEach(net.Directions, direction => Part(direction.Name, TableOf(direction)));
        Field("config", () => ConfigFile.ToJson(this.config), Outlets.Summary);
    }

    public override LinkState State => net.Forward.Link.Status.State;

    private long LateFrames => net.Directions.Sum(direction => direction.Link.Status.LateFrames);

    /// <summary>What the page changes or pauses, it does in both links.</summary>
    public override void Serve(Dashboard page)
    {
        new LinkPanel(net.Forward.Link, config, Mirror) { Paused = paused => net.Reverse.Link.Paused = paused }.Show(
            this,
            page
        );
        Fields(json => AddSinceChange(json, net.Forward), Outlets.Page);
        foreach (NetDirection direction in net.Directions)
        {
            page.Series.Add(($"{direction.Name}_goodput_mbps", () => direction.Traffic.RecentGoodputMbps));
            page.Series.Add(($"{direction.Name}_capacity_mbps", () => CapacitySinceChange(direction.Link)));
        }

        page.Banner(net.CannotKeepUp);
        page.Banner(() => net.CannotKeepUp() is null ? Lateness() : null, () => LateFrames);
    }

    public override string Summarise(Messages messages)
    {
        Link forward = net.Forward.Link;
        DescribeChannel.AnnounceRays([config.Link], messages);
        if (config.Link.ChannelTrace is not null || config.Link.ChannelModel is RayFile)
        {
            messages.Note(
                $"both directions faded by the one {DescribeChannel.Recording(config.Link.ChannelGroup)}"
                    + (State == LinkState.ChannelEnded ? ", and the run ended with it" : "")
            );
        }

        LinkReadings.NoteUnreached(config, forward.Status, messages);
        if (net.Directions.Any(direction => direction.Traffic.KernelDrops is null))
        {
            messages.Note("the system did not tell whether it dropped packets before they were read");
        }

        messages.Note(Describe.ExtraPower(forward.Codebook));
        messages.WarnOf(Describe.NothingToTrack(forward.Settings), Lateness());
        return Messages.Table([("Link", Describe.Link(forward.Settings)), .. net.Directions.SelectMany(Rows)]);
    }

    /// <summary>The link counts every decoded block, idle or not. For packets that is capacity, not goodput.</summary>
    private static double? CapacitySinceChange(Link link) =>
        LinkPanel.CurrentSegment(link.Status, link.Settings)?.Blocks?.GoodputMbps;

    private static void AddSinceChange(JsonObject json, NetDirection direction)
    {
        json["goodput_mbps"] = direction.GoodputMbpsSinceChange;
        json["capacity_mbps"] = CapacitySinceChange(direction.Link);
    }

    private static void AddWholeRun(JsonObject json, NetDirection direction)
    {
        LinkStatus status = direction.Link.Status;
        json["seconds"] = status.Seconds;
        json["seed"] = direction.Link.Settings.Seed;
        json["frames"] = status.Frames;
        json["late_frames"] = status.LateFrames;
        LinkJson.AddBlocks(LinkJson.AddBer(json, status.Ber), status.Blocks);
        LinkJson.AddLayers(json, status.MeanLayers);
        json["goodput_mbps"] = direction.GoodputMbps;
        json["capacity_mbps"] = status.Blocks?.GoodputMbps;
    }

    private static JsonObject? ToJson(PacketDelays? delays) =>
        delays is null
            ? null
            : new()
            {
                ["min"] = delays.Min,
                ["mean"] = delays.Mean,
                ["median"] = delays.Median,
                ["p95"] = delays.P95,
                ["p99"] = delays.P99,
                ["max"] = delays.Max,
            };

    private ReadingTable TableOf(NetDirection direction)
    {
        Traffic traffic = direction.Traffic;
        var table = new ReadingTable([new("link", direction.Link.Options.Name)])
        {
            Refresh = () => traffic = direction.Traffic,
        };
        table.Field("from", () => net.EndsOf(direction).From);
        table.Field("to", () => net.EndsOf(direction).To);
        table.Count("offered", Packet, "Packets offered to the link", () => traffic.Offered);

        // These can fall: packets leave under_way, and another host's refusal comes after the delivery was counted.
        foreach ((int index, (string name, _)) in traffic.Outcomes.Index())
        {
            table.Add(
                new(
                    name,
                    Packet,
                    "What has become of the packets offered",
                    () => traffic.Outcomes.ElementAt(index).Packets,
                    Outlets.All
                )
                {
                    Kind = InstrumentKind.UpDownCounter,
                    Metric = "packets",
                    Tags = [new("outcome", name)],
                }
            );
        }

        table.Field("kernel_drops", () => traffic.KernelDrops);
        table.Add(
            new("delivered_bytes", "By", "Bytes of the packets delivered", () => traffic.DeliveredBytes, Outlets.All)
            {
                Kind = InstrumentKind.UpDownCounter,
            }
        );
        table.Add(
            new("queued", Packet, "Packets waiting for the link", () => traffic.Queued, Outlets.Live)
            {
                Kind = InstrumentKind.IntegerGauge,
                Metric = "queue_depth",
            }
        );
        table.Field("delay_ms", () => ToJson(traffic.Delays));
        table.Gauge("delay_s", "s", "The mean delay of the packets delivered in the last second",
            () => traffic.RecentDelayMs / 1000, Outlets.Telemetry);
        table.Field("recent_delay_ms", () => traffic.RecentDelayMs, Outlets.Page);
        table.Field("recent_goodput_mbps", () => traffic.RecentGoodputMbps, Outlets.Page);
        table.Fields(json => AddSinceChange(json, direction), Outlets.Page);
        table.Fields(json => AddWholeRun(json, direction), Outlets.Summary);
        return table;
    }

    private void Mirror(ScheduledChange change)
    {
        config = config.With(change);
        net.Reverse.Link.Change(change.Apply);
    }

    /// <summary>Null if every frame of both links was on time.</summary>
    private string? Lateness() =>
        LateFrames is > 0 and long late
            ? $"this machine did not keep up for {late:N0} of {net.Directions.Sum(each => each.Link.Status.Frames):N0}"
                + " frames, which came over 20 ms late; any packets in them were delayed by that much"
            : null;

    private IEnumerable<(string, string)> Rows(NetDirection direction)
    {
        Traffic traffic = direction.Traffic;
        LinkStatus status = direction.Link.Status;
        (string from, string to) = net.EndsOf(direction);
        yield return (
            direction == net.Forward ? "Forward" : "Reverse",
            $"{from} to {to}, {status.Frames:N0} frames in {status.Seconds:0.00} s"
        );
        yield return (
            "  Packets",
            $"{traffic.Offered:N0} offered: {traffic.Delivered:N0} delivered, "
                + $"{traffic.QueueDrops:N0} dropped by the queue"
                + (traffic.KernelDrops > 0 ? $" ({traffic.KernelDrops:N0} by the kernel's)" : "")
                + $", {traffic.RadioLosses:N0} lost by the radio, {traffic.Refused:N0} refused, "
                + $"{traffic.UnderWay:N0} under way"
        );
        yield return (
            "  Goodput",
            $"{direction.GoodputMbps:0.000} Mbit/s over the run"
                + (status.Blocks is null ? "" : $", of a capacity of {status.Blocks.GoodputMbps:0.000} Mbit/s")
        );
        if (traffic.Delays is PacketDelays delays)
        {
            yield return (
                "  Delay",
                $"{delays.Min:0.0} to {delays.Max:0.0} ms: mean {delays.Mean:0.0}, median {delays.Median:0.0}, "
                    + $"95% within {delays.P95:0.0}, 99% within {delays.P99:0.0}"
            );
        }

        yield return status.Blocks is BlockSummary blocks
            ? ("  BLER", $"{DescribeBlocks.Bler(blocks)}; {blocks.GivenUp:N0} given up, mean MCS {blocks.MeanMcs:0.#}")
            : ("  BER", Describe.Ber(status.Ber));
    }
}
