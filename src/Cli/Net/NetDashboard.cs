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
    private readonly RecentTrouble lateFrames = new();

    public NetDashboard(NetRun net, RunConfig config, Action<ScheduledChange> record)
    {
        this.net = net;
        record += change => net.Reverse.Link.Change(change.Apply);
        forward = new DashboardState(net.Forward.Link, config, record, [.. net.Directions.SelectMany(Series)])
        {
            Extend = AddTraffic,
            Lateness = () => NetProgress.CannotKeepUp(net) ?? (lateFrames.IsRecent ? NetSummary.Lateness(net) : null),
        };
    }

    public string Page => forward.Page;

    public IReadOnlyList<string> Actions => forward.Actions;

    public bool EndWasSeen => forward.EndWasSeen;

    public RunHistory History => forward.History;

    public void Sample()
    {
        lateFrames.Sample(net.Directions.Sum(direction => direction.Link.Status.LateFrames));
        forward.Sample();
    }

    public Reply Answer(string[] route, JsonElement sent)
    {
        Reply reply = forward.Answer(route, sent);
        if (route is ["pause"])
        {
            net.Reverse.Link.Paused = net.Forward.Link.Paused;
        }

        return reply;
    }

    private static (string, Func<double?>)[] Series(NetDirection direction) =>
        [
            ($"{direction.Name}_goodput_mbps", () => direction.Traffic.RecentGoodputMbps),
            ($"{direction.Name}_capacity_mbps", () => BlocksSinceChange(direction.Link)?.GoodputMbps),
        ];

    private static BlockSummary? BlocksSinceChange(Link link) =>
        DashboardState.CurrentSegment(link.Status, link.Settings)?.Blocks;

    private static JsonObject SinceChange(JsonObject json, NetDirection direction) =>
        NetSummary.WithGoodput(json, BlocksSinceChange(direction.Link), direction.GoodputMbpsSinceChange);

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
