namespace GhcLink.Cli;

internal sealed class BrokerCommand : LiveCommand
{
    /// <summary>A timer holds up to 49 days.</summary>
    private const double MaxSeconds = 4e6;

    private readonly Option<string> config = Text(
        "--config",
        "file",
        "JSON with the sample rate, the radios' addresses and each terminal's channel"
    );
    private readonly Option<string> duration = Text(
        "--duration",
        "time",
        "Time to run by the clock, such as 10s or 5min [until stopped]"
    );

    public BrokerCommand()
        : base("broker", "Run the channels between a base station and its terminals, over ZeroMQ")
    {
        this.AddAll([config, duration, .. WatchFlags]);
    }

    protected override async Task RunLiveAsync()
    {
        double? seconds = Parsed.Get(duration, Quantity.Seconds);
        BadInput.ThrowIfOutside("--duration", seconds ?? 1, 0.001, MaxSeconds, " seconds");
        var settings = BrokerConfig.Read(Parsed.Need(config), Context);

        Broker broker = Opened.Add(new Broker(settings, Context));
        var readings = new BrokerReadings(broker);
        await HostAsync(readings, async () =>
        {
            Interrupts.BeginOutput();
            broker.Open();
            readings.Announce(Terminal.Messages);
            OpenDashboard();
            using IDisposable levels = readings.WatchLevels(Terminal.Warn);
            await broker.RunAsync(seconds is double limit ? TimeSpan.FromSeconds(limit) : null);
        });
        Report(readings);
    }
}
