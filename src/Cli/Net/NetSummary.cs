using System.Text.Json.Nodes;
using GhcLink.IO;
using GhcLink.Pipeline;

namespace GhcLink.Cli;

/// <summary>What <c>net</c> prints at its end.</summary>
internal sealed class NetSummary(NetRun net, RunConfig config, QueueLimit limit)
{
    /// <summary>The fields that the summary and the dashboard share.</summary>
    public static JsonObject TrafficJson(NetRun net, NetDirection direction, Traffic traffic)
    {
        (string from, string to) = net.EndsOf(direction);
        var json = new JsonObject { ["from"] = from, ["to"] = to, ["offered"] = traffic.Offered };
        foreach ((string name, long packets) in traffic.Outcomes)
        {
            json[name] = packets;
        }

        json["kernel_drops"] = traffic.KernelDrops;
        json["delivered_bytes"] = traffic.DeliveredBytes;
        json["delay_ms"] = traffic.Delays is not PacketDelays delays
            ? null
            : new JsonObject
            {
                ["min"] = delays.Min,
                ["mean"] = delays.Mean,
                ["median"] = delays.Median,
                ["p95"] = delays.P95,
                ["p99"] = delays.P99,
                ["max"] = delays.Max,
            };
        return json;
    }

    /// <summary>The link counts every decoded block, idle or not. For packets that is capacity, not goodput.</summary>
    public static JsonObject WithGoodput(JsonObject json, BlockSummary? blocks, double goodputMbps)
    {
        (json["goodput_mbps"], json["capacity_mbps"]) = (goodputMbps, blocks?.GoodputMbps);
        return json;
    }

    /// <summary>Null if every frame of both links was on time.</summary>
    public static string? Lateness(NetRun net)
    {
        LinkStatus[] links = [.. net.Directions.Select(direction => direction.Link.Status)];
        return links.Sum(link => link.LateFrames) is > 0 and long late
            ? $"this machine did not keep up for {late:N0} of {links.Sum(link => link.Frames):N0} frames, "
                + "which came over 20 ms late; any packets in them were delayed by that much"
            : null;
    }

    public void Report(bool asJson, bool outputIsTaken)
    {
        Remark();
        if (asJson)
        {
            var json = new JsonObject { [limit.InBytes ? "queue_bytes" : "queue_packets"] = limit.Most };
            Array.ForEach(net.Directions, direction => json[direction.Name] = Json(direction));
            (json["version"], json["config"]) = (ProductVersion.Text, ConfigFile.ToJson(config));
            Terminal.Print(json.ToJsonString() + "\n");
        }

        (string, string) link = ("Link", Describe.Link(net.Forward.Link.Settings));
        Terminal.Report(Messages.Table([link, .. net.Directions.SelectMany(Rows)]), asJson || outputIsTaken);
    }

    private void Remark()
    {
        LinkStatus status = net.Forward.Link.Status;
        if (config.Link.ChannelTrace is not null)
        {
            Terminal.Say(
                "note: both directions faded by the one channel trace"
                    + (status.State == LinkState.ChannelEnded ? ", and the run ended with it" : "")
            );
        }

        if (config.Changes.Count(change => change.Frame >= config.Run.StartFrame + status.Frames) is > 0 and int left)
        {
            Terminal.Say($"note: the run ended before {left} of its {config.Changes.Count} changes");
        }

        if (net.Directions.Any(direction => direction.Traffic.KernelDrops is null))
        {
            Terminal.Say("note: the system did not tell whether it dropped packets before they were read");
        }

        if (Describe.ExtraPower(net.Forward.Link.Codebook) is string extraPower)
        {
            Terminal.Say($"note: {extraPower}");
        }

        string?[] warnings = [Describe.NothingToTrack(net.Forward.Link.Settings), Lateness(net)];
        warnings.OfType<string>().ToList().ForEach(Terminal.Warn);
    }

    private JsonObject Json(NetDirection direction)
    {
        LinkStatus status = direction.Link.Status;
        JsonObject json = TrafficJson(net, direction, direction.Traffic);
        (json["seconds"], json["seed"]) = (status.Seconds, direction.Link.Settings.Seed);
        (json["frames"], json["late_frames"]) = (status.Frames, status.LateFrames);
        LinkJson.AddBlocks(LinkJson.AddBer(json, status.Ber), status.Blocks);
        return WithGoodput(json, status.Blocks, direction.GoodputMbps);
    }

    private IEnumerable<(string, string)> Rows(NetDirection direction)
    {
        (Traffic traffic, LinkStatus status) = (direction.Traffic, direction.Link.Status);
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
