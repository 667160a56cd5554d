namespace GhcLink.Cli;

internal sealed class NetCommand : LiveCommand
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
    private readonly Option<string>[] metrics =
    [
        Text("--metrics", "file|-", "A row for each frame of the forward link: CSV for .csv, else JSON Lines"),
        Text("--reverse-metrics", "file|-", "The same for the reverse link"),
    ];

    public NetCommand()
        : base("net", "Carry UDP datagrams or IP packets over the link, both ways")
    {
        this.AddAll([udp, tun, queue, .. settings.Options, settings.ScenarioFlag]);
        this.AddAll([.. metrics, ForceFlag, .. WatchFlags]);
    }

    protected override async Task RunLiveAsync()
    {
        Func<PacketLedger, PacketLedger, IPacketEnds> ends = Ends();
        QueueLimit limit = Parsed.Get(queue, QueueLimit.Parse) ?? QueueLimit.Default;
        ConfigFile given = settings.Read(Parsed);
        RunConfig config = NetSettings.Build(given, Terminal.Warn);
        OutputGuard guard = Guard([.. config.Inputs, .. settings.Files(Parsed)]).WithJson(PrintsJson);
        string?[] paths = [.. metrics.Select(flag => Parsed.GetValue(flag))];
        bool rowsAreOutput = paths.Contains(OutputGuard.Standard);
        foreach ((Option<string> flag, string? path) in metrics.Zip(paths).Where(each => each.Second is not null))
        {
            guard.Claim(flag.Name, path!);
        }

        // These are closed after the summary, which a full disk must not cost.
        using var rows = new OpenFiles();
        using var net = new NetRun(config, limit, ends);
        var readings = new NetReadings(net, config, limit);
        Task run = Task.CompletedTask;
        await HostAsync(readings, async () =>
        {
            LeadInProgress.Run(net.Forward.Link, net.Reverse.Link);
            Terminal.Messages.WarnOf([.. IdleOptions.OfRun(given.Values, config, net.Forward.Link)]);
            Interrupts.BeginOutput();
            bool mayChange = Address is not null || config.Changes.Count > 0;
            foreach ((NetDirection direction, string? path) in net.Directions.Zip(paths))
            {
                if (path is not null)
                {
                    rows.Add(direction.WriteRows(guard.Open(path), path, mayChange));
                }
            }

            OpenDashboard();
            run = net.RunAsync(Interrupts.Token);
            bool inPlace = Terminal.IsInteractive && !SharesScreen(rowsAreOutput);
            await Task.WhenAny(NetProgress.ShowAsync(net, run, inPlace));
            await Task.WhenAny(run);
        });

        // A device that is deleted fails the run, and its packets are accounted for all the same.
        Report(readings, rowsAreOutput);
        await run;
        rows.Finish();
    }

    /// <summary>Checks the option now, and opens nothing until every other has been checked.</summary>
    private Func<PacketLedger, PacketLedger, IPacketEnds> Ends()
    {
        switch (Parsed.GetValue(udp), Parsed.GetValue(tun))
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
