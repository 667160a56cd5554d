using System.Text.Json;
using System.Text.Json.Nodes;
using GhcLink.IO;
using GhcLink.Pipeline;

namespace GhcLink.Cli;

/// <summary>The forward link's dashboard, with the traffic of both. What it changes, it changes in both.</summary>
internal sealed class NetDashboard : IDashboard
{
    private readonly NetRun net;
    private readonly DashboardState forward;

    public NetDashboard(NetRun net, RunConfig config, Action<ScheduledChange> record)
    {
        this.net = net;
        record += change => net.Reverse.Link.Change(change.Apply);
        forward = new DashboardState(net.Forward.Link, config, record)
        {
            Extend = AddTraffic,
            Lateness = _ => NetProgress.CannotKeepUp(net) ?? NetSummary.Lateness(net),
        };
    }

    public string Page => forward.Page;

    public IReadOnlyList<string> Actions => forward.Actions;

    public bool EndWasSeen => forward.EndWasSeen;

    public Reply Answer(string[] route, JsonElement sent)
    {
        Reply reply = forward.Answer(route, sent);
        if (route is ["pause"])
        {
            net.Reverse.Link.Paused = net.Forward.Link.Paused;
        }

        return reply;
    }

    private static JsonObject SinceChange(JsonObject json, NetDirection direction)
    {
        Link link = direction.Link;
        BlockSummary? blocks = DashboardState.CurrentSegment(link.Status, link.Settings)?.Blocks;
        return NetSummary.WithGoodput(json, blocks, direction.GoodputMbpsSinceChange);
    }

    private void AddTraffic(JsonObject state)
    {
        SinceChange(state, net.Forward);
        foreach (NetDirection direction in net.Directions)
        {
            Traffic traffic = direction.Traffic;
            JsonObject json = SinceChange(NetSummary.TrafficJson(net, direction, traffic), direction);
            json["queued"] = traffic.Queued;
            json["recent_goodput_mbps"] = traffic.RecentGoodputMbps;
            json["recent_delay_ms"] = traffic.RecentDelayMs;
            state[direction.Name] = json;
        }
    }
}
