namespace GhcLink.Cli;

internal sealed class RxCommand : LiveCommand
{
    private readonly Option<string[]> inputs = Sources(FrameShape.MaxReceiveAntennas);
    private readonly Option<string> output = Text(
        "--output",
        "file|-",
        "Where the bytes go; any that are lost are left out"
    );
    private readonly Option<string> format = InputFormat();
    private readonly ModemFlags settings = new(
        ("iterations", $"The decoder's limit [{Coding.TransportDecoder.DefaultIterations}]"),
        ("predictor", "With --feedback: none, adaptive, or wiener for ideal Clarke fading [none]"),
        ("name", null)
    );
    private readonly Option<string> feedback = Text(
        FeedbackWire.Option,
        "host:port",
        "Send reports to the tx that listens here"
    );
    private readonly Option<bool> once = Switch("--once", "End with the first transmission, and not with the input");
    private readonly Option<string> samples = SampleLimit();
    private readonly PaceFlag rate = new("input");
    private readonly Option<string> metrics = Text(
        "--metrics",
        "file|-",
        "A row for each frame: CSV for .csv, else JSON Lines"
    );

    public RxCommand()
        : base("rx", "Find the frames of tx in any I/Q, and turn them back into bytes")
    {
        this.AddAll([inputs, output, format, .. settings.Options, feedback, once, samples, rate.Option, metrics]);
        this.AddAll([.. WatchFlags, ForceFlag]);
    }

    private IqInputs Open(string[] sources, string? format, ModemFormat modem)
    {
        if (format is null && sources is [OutputGuard.Standard])
        {
            Terminal.Say($"note: standard input is read as {format = "cf32"}, as tx writes it; --format names another");
        }

        IqInputs input = Opened.Add(new IqInputs(sources, format, Context));
        BadInput.ThrowIfOutside("--input", input.Streams, 1, FrameShape.MaxReceiveAntennas, " streams");
        if (input.SampleRate is double stated && Math.Abs(stated / modem.Slot.SampleRate - 1) > 1e-4)
        {
            Terminal.Warn(
                $"the input has {stated:#,0.###} samples/s, and this waveform {modem.Slot.SampleRate:N0}; nothing will "
                    + "be found unless tx was played at that rate too, so check --resource-blocks and --scs"
            );
        }

        return input;
    }

    /// <summary>A transmitter repeats its end, and would fail on a closed pipe. A radio never finishes.</summary>
    private static async Task LetTheSenderFinishAsync() =>
        await Task.WhenAny(Task.Run(() => Console.OpenStandardInput().CopyTo(Stream.Null)), Task.Delay(1000));

    protected override async Task RunLiveAsync()
    {
        string[] sources = Parsed.Need(inputs);
        string target = ModemFlags.Bytes(Parsed, output);
        (ModemFormat modem, RunConfig config, SettingValues given) = settings.Read(Parsed);
        string? transmitter = Parsed.GetValue(feedback);
        _ = transmitter is null ? null : ReportSender.Resolve(transmitter);
        BadInput.ThrowIf(
            transmitter is null && given.GetValueOrDefault("predictor")?.Place == "--predictor",
            "--predictor",
            $"needs {FeedbackWire.Option}"
        );
        long limit = Parsed.Get(samples, Quantity.Int64) ?? long.MaxValue;
        BadInput.ThrowIfOutside("--samples", limit, 1, long.MaxValue);
        double? pace = rate.Rate(Parsed, modem.Slot.SampleRate);
        OutputGuard guard = Claim(sources, target);

        // The transmitter sends nothing until this has connected, and opening a pipe waits for its first bytes.
        ReportSender? reports = transmitter is null
            ? null
            : Opened.Add(new ReportSender(() => ReportSender.Resolve(transmitter), Terminal.Warn));
        IqInputs input = Open(sources, Parsed.GetValue(format), modem);
        AutoFlushBuffer? bytes = null;
        var gaps = new GapLog(Terminal.Warn);
        var receiver = new ModemReceiver(modem, input.Streams, data => bytes!.Write(data), gaps.Add)
        {
            Feedback = reports is null ? null : reports.Send,
            Predictor = config.Link.Predictor,
            Iterations = config.Link.Iterations,
            StopsAtEnd = Parsed.GetValue(once),
        };
        var run = new ReceiveRun(input, receiver, modem) { Rate = pace, Limit = limit };
        var readings = new ReceiveReadings(run, modem, gaps, Context.Losses, config.Run.Name) { Reports = reports };
        await HostAsync(readings, async () =>
        {
            Interrupts.BeginOutput();
            bytes = Opened.Add(new AutoFlushBuffer(guard.Open(target)));
            if (Parsed.GetValue(metrics) is string path)
            {
                ReceivedRows rows = Opened.Add(new ReceivedRows(guard.Open(path), MetricsWriter.FormatOf(path), modem));
                receiver.Observer += (frame, _) => rows.Write(frame);
            }

            OpenDashboard();
            using ProgressLine? progress = SharesScreen(guard.UsesStandardOutput)
                ? null
                : new(_ => readings.ProgressLine());
            Task running = run.RunAsync(Interrupts.Token);
            if (receiver.StopsAtEnd && reports is not null && await run.OutlastsTransmitterAsync(running, reports))
            {
                Terminal.Warn($"{FeedbackWire.Option}: the transmitter has gone, and its end has not come");
                Interrupts.Stop();
            }

            await running;
        });
        if (receiver.HasStopped && sources is [OutputGuard.Standard])
        {
            await LetTheSenderFinishAsync();
        }

        if (reports is { HasConnected: false })
        {
            Terminal.Warn($"{FeedbackWire.Option}: no tx listened on {transmitter}, so no report was sent");
        }

        Report(readings);
    }

    private OutputGuard Claim(string[] sources, string target)
    {
        OutputGuard guard = Guard([.. sources.SelectMany(IqSources.Files), settings.ConfigPath(Parsed)]);
        string? rows = Parsed.GetValue(metrics);

        // A summary line after JSON Lines is still JSON Lines; after anything else it would be damage.
        guard.WithJson(PrintsJson && rows != OutputGuard.Standard);
        guard.Claim("--output", target);
        if (rows is not null)
        {
            guard.Claim("--metrics", rows);
        }

        return guard;
    }
}
