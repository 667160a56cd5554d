using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

internal sealed class BrokerCommand : Command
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
    private readonly WatchFlags watch = new();

    public BrokerCommand()
        : base("broker", "Run the channels between a base station and its terminals, over ZeroMQ")
    {
        this.AddAll([config, duration, .. watch.Options]);
        SetAction((parsed, _) => RunAsync(parsed));
    }

    private async Task<int> RunAsync(ParseResult parsed)
    {
        using var interrupts = new Interrupts();
        using var opened = new OpenFiles();
        double? seconds = parsed.Get(duration, Quantity.Seconds);
        BadInput.ThrowIfOutside("--duration", seconds ?? 1, 0.001, MaxSeconds, " seconds");
        var settings = BrokerConfig.Read(parsed.Need(config), Terminal.Warn);
        RunHost host = watch.Read(parsed);

        Broker broker = opened.Add(new Broker(settings, interrupts.Token));
        var readings = new BrokerReadings(broker);
        await host.RunAsync(readings, interrupts, async () =>
        {
            interrupts.BeginOutput();
            broker.Open(Terminal.Warn);
            readings.Announce(Terminal.Messages);
            host.OpenDashboard();
            await broker.RunAsync(seconds is double limit ? TimeSpan.FromSeconds(limit) : null);
            opened.Finish();
        });
        host.Report(readings);
        return ExitCode.Done;
    }
}
