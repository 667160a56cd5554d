using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

internal sealed class NetCommand : Command
{
    private readonly Option<string> udp = Text(
        UdpAddresses.Option,
        "listen=target",
        "Carry datagrams sent to one HOST:PORT to the other, and the replies back"
    );
    private readonly Option<string> tun = Text(
        TunDevice.Option,
        "a,b",
        "Carry IP packets between two TUN devices; needs Linux and CAP_NET_ADMIN"
    );
    private readonly Option<string> queue = Text(
        "--queue",
        "size",
        "What may wait for the link each way: packets, as in 100, or bytes [150kB]"
    );
    private readonly SettingFlags settings = new(NetSettings.All);
    private readonly Option<string> scenario = ScenarioFile();
    private readonly Option<string>[] metrics =
    [
        Text("--metrics", "file|-", "A row for each frame of the forward link: CSV for .csv, else JSON Lines"),
        Text("--reverse-metrics", "file|-", "The same for the reverse link"),
    ];
    private readonly Option<bool> force = Force();
    private readonly WatchFlags watch = new();

    public NetCommand()
        : base("net", "Carry UDP datagrams or IP packets over the link, both ways")
    {
        this.AddAll([udp, tun, queue, .. settings.Options, scenario, .. metrics, force, .. watch.Options]);
        SetAction((parsed, _) => RunAsync(parsed));
    }

    private async Task<int> RunAsync(ParseResult parsed)
    {
        using var interrupts = new Interrupts();
        Func<PacketLedger, PacketLedger, IPacketEnds> ends = Ends(parsed);
        QueueLimit limit = parsed.Get(queue, QueueLimit.Parse) ?? QueueLimit.Default;
        ConfigFile given = settings.Read(parsed);
        string? changes = parsed.GetValue(scenario);
        RunConfig config = NetSettings.Build(
            changes is null ? given : given with { Changes = Scenario.Read(changes) },
            Terminal.Warn
        );
        RunHost host = watch.Read(parsed);

        using var opened = new OpenFiles();
        var guard = new OutputGuard(parsed.GetValue(force), [.. config.Inputs, settings.ConfigPath(parsed), changes]);
        host.Claim(guard);
        string?[] paths = [.. metrics.Select(flag => parsed.GetValue(flag))];
        bool rowsAreOutput = paths.Contains(OutputGuard.Standard);
        foreach ((Option<string> flag, string? path) in metrics.Zip(paths).Where(each => each.Second is not null))
        {
            guard.Claim(flag.Name, path!);
        }

        using var net = new NetRun(config, limit, ends);
        var readings = new NetReadings(net, config, limit);
        Task run = Task.CompletedTask;
        await host.RunAsync(readings, interrupts, async () =>
        {
            Array.ForEach(net.Directions, direction => direction.Link.LeadIn());
            interrupts.BeginOutput();
            foreach (
                (NetDirection direction, string? path) in net
                    .Directions.Zip(paths)
                    .Where(each => each.Second is not null)
            )
            {
                opened.Add(
                    direction.WriteRows(guard.Open(path!), path!, host.Address is not null || config.Changes.Count > 0)
                );
            }

            host.OpenDashboard();
            run = net.RunAsync(interrupts.Token);
            await Task.WhenAny(
                NetProgress.ShowAsync(
                    net,
                    run,
                    Terminal.IsInteractive && !host.SharesScreen(rowsAreOutput)
                )
            );
            await Task.WhenAny(run);
        });

        // A device that is deleted fails the run, and its packets are accounted for all the same.
        host.Report(readings, rowsAreOutput);
        await run;
        opened.Finish();
        return ExitCode.Done;
    }

    /// <summary>Checks the option now, and opens nothing until every other has been checked.</summary>
    private Func<PacketLedger, PacketLedger, IPacketEnds> Ends(ParseResult parsed)
    {
        switch (parsed.GetValue(udp), parsed.GetValue(tun))
        {
            case (string text, null):
                var addresses = UdpAddresses.Parse(text);
                return (forward, reverse) => new UdpEnds(addresses, forward, reverse, Terminal.Warn);
            case (null, string text):
                (string, string) names = TunEnds.ParseNames(text);
                return (forward, reverse) => new TunEnds(names, forward, reverse);
            case (null, null):
                throw new InvalidInputException("net", "needs --udp LISTEN=TARGET or --tun A,B");
            default:
                throw new InvalidInputException(tun.Name, "cannot be given together with --udp; use one of them");
        }
    }
}
