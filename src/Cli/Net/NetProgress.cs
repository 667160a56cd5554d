namespace GhcLink.Cli;

/// <summary>Says when the links are ready, and then what they carry: in place, or a line a second.</summary>
internal static class NetProgress
{
    public static async Task ShowAsync(NetRun net, Task run, bool inPlace)
    {
        // The first frame compiles the link, which a packet sent now would have to wait for.
        while (net.Directions.Any(direction => direction.Link.Status.Frames == 0))
        {
            if (await Task.WhenAny(run, Task.Delay(10)) == run)
            {
                return;
            }
        }

        Terminal.Say($"ready: {net.Ends.Near} to {net.Ends.Far} and back");
        for (bool warned = false; await Task.WhenAny(run, Task.Delay(inPlace ? 250 : 1000)) != run;)
        {
            if (!warned && net.CannotKeepUp() is string warning)
            {
                Terminal.Warn(warning);
                warned = true;
            }

            string line = $"{net.Forward.Link.Seconds:0} s: {string.Join("; ", net.Directions.Select(Brief))}";
            (inPlace ? Terminal.Status : (Action<string>)Terminal.Say)(line);
        }

        Terminal.Status(null);
    }

    private static string Brief(NetDirection direction)
    {
        Traffic traffic = direction.Traffic;
        return $"{direction.Name} {traffic.RecentGoodputMbps:0.00} Mbit/s"
            + (traffic.RecentDelayMs is double delay ? $", {delay:0.0} ms" : "")
            + (traffic.QueueDrops > 0 ? $", {traffic.QueueDrops} dropped" : "")
            + (traffic.RadioLosses > 0 ? $", {traffic.RadioLosses} lost" : "")
            + (traffic.Refused > 0 ? $", {traffic.Refused} refused" : "");
    }
}
