namespace GhcLink.Cli;

internal sealed class TxCommand : LiveCommand
{
    /// <summary>Full scale is then eight standard deviations of I or Q, which leaves room for the peaks.</summary>
    private const double IntegerLevelDb = -15;

    private readonly Option<string> input = Text("--input", "file|-", "The bytes to send");
    private readonly Option<string[]> outputs = Targets(Require.MaxAntennas);
    private readonly ModemFlags settings = new(
        ("mcs", "The NR MCS, from 0; with --feedback also auto, to follow the channel"),
        ("mcs-table", null),
        ("antennas", "Transmit antennas: 1, 2, 4 or 8 [1]"),
        ("codebook", $"With several antennas: {string.Join(", ", FrameHeader.Codebooks)} [ghc-real]"),
        ("harq", "With --feedback, the most transmissions of a block: 1 to 8 [1]"),
        ("delay", "With --feedback, the frames from a frame to the use of its report: 4 to 256 [12]"),
        ("target-bler", null),
        ("name", null)
    );
    private readonly Option<string> feedback = Text(
        FeedbackWire.Option,
        "host:port",
        "Listen here for rx, whose reports close the precoding, HARQ and adaptation loops"
    );
    private readonly Option<string> outputFormat = Text(
        "--output-format",
        "name",
        "The output's format where its name does not say [cf32]"
    );
    private readonly Option<string> level = Text(
        "--level",
        "dBFS",
        $"The mean power, summed over the antennas [0; in an integer format, {IntegerLevelDb}]"
    );
    private readonly PaceFlag rate = new("output");

    public TxCommand()
        : base("tx", "Turn bytes into OFDM I/Q that rx can find and decode")
    {
        this.AddAll([input, outputs, .. settings.Options, feedback, outputFormat, level, rate.Option]);
        this.AddAll([.. WatchFlags, ForceFlag]);
    }

    private static TransmitterSettings Choose(LinkSettings link, SettingValues given, bool closedLoop)
    {
        void Needs(string name, bool met, string what) =>
            BadInput.ThrowIf(!met && given.GetValueOrDefault(name)?.Place == $"--{name}", $"--{name}", $"needs {what}");
        BadInput.ThrowIf(
            !given.ContainsKey("mcs") || link.Mcs is null,
            "--mcs",
            "is required: from 0, the most robust, to 28"
        );
        Needs("delay", closedLoop, FeedbackWire.Option);
        Needs("target-bler", link.Mcs == LinkSettings.AutoMcs, "--mcs auto");
        Needs("codebook", link.Antennas > 1, "several --antennas");
        return new TransmitterSettings
        {
            Mcs = link.Mcs!.Value,
            McsTable = link.McsTable,
            Antennas = link.Antennas,
            Codebook = link.CustomCodebook is null ? link.Codebook : given["codebook"].Text,
            ClosedLoop = closedLoop,
            Delay = closedLoop ? link.Delay : TransmitterSettings.ShortestDelay,
            Harq = link.Harq,
            TargetBler = link.TargetBler,
        };
    }

    protected override async Task RunLiveAsync()
    {
        string source = ModemFlags.Bytes(Parsed, input);
        string[] targets = Parsed.Need(outputs);
        (ModemFormat format, RunConfig config, SettingValues given) = settings.Read(Parsed);
        TransmitterSettings chosen = Choose(config.Link, given, closedLoop: Parsed.GetValue(feedback) is not null);
        var transmitter = new ModemTransmitter(format, chosen);
        double? pace = rate.Rate(Parsed, format.Slot.SampleRate);
        IqTarget[] destinations = Claim(source, targets, format, chosen, waitsForReader: pace is null);
        bool isInteger = Array.Exists(destinations, each => each.Type.Kind != NumberKind.Float);
        double levelDb = Parsed.Get(level, text => Quantity.Real(text, "db", "dbfs"))
            ?? (isInteger ? IntegerLevelDb : 0);
        BadInput.ThrowIfOutside("--level", levelDb, -150, 150, " dBFS");
        Stream bytes = Opened.Add(StandardStreams.OpenInput(source));
        ReportListener? reports = Parsed.GetValue(feedback) is string address
            ? Opened.Add(new ReportListener(HostPort.Parse(address, FeedbackWire.Option, lowestPort: 0)))
            : null;

        var run = new TransmitRun(bytes, transmitter, Terminal.Warn)
        {
            Rate = pace,
            Reports = reports,
            LevelDb = levelDb,
        };
        var readings = new TransmitReadings(run, format, chosen, Context.Losses, config.Run.Name);
        await HostAsync(readings, async () =>
        {
            Interrupts.BeginOutput();
            OpenDashboard();
            run.Outputs.AddRange(targets.Zip(destinations.Select(each => Opened.Add(each.Open(Context)))));
            Announce(format, chosen, destinations, levelDb, reports);
            await run.RunAsync(Interrupts.Token);
        });
        Report(readings);
    }

    private static void Announce(
        ModemFormat format,
        TransmitterSettings chosen,
        IqTarget[] destinations,
        double levelDb,
        ReportListener? reports
    )
    {
        Terminal.Say(
            $"Sending {DescribeWaveform.Modem(format)}, as {destinations[0].Datatype} at {levelDb:0.##} dBFS."
                + (reports is null ? "" : $" Waiting for rx on {reports.Address}.")
        );
        if (chosen.Antennas > 1 && destinations is [{ IsRaw: true }])
        {
            Terminal.Say(
                $"note: the {chosen.Antennas} antennas are interleaved, and bare samples cannot say so; for channel "
                    + "or rx, give an --output for each, or write SigMF or WAV"
            );
        }
    }

    /// <summary>Checks every output before any is opened.</summary>
    private IqTarget[] Claim(
        string source,
        string[] targets,
        ModemFormat format,
        TransmitterSettings chosen,
        bool waitsForReader
    )
    {
        BadInput.ThrowIf(
            targets.Length > 1 && targets.Length != chosen.Antennas,
            "--antennas",
            $"is {chosen.Antennas}, and there are {targets.Length} outputs; give one output for all antennas, or one for each"
        );
        OutputGuard guard = Guard(source, settings.ConfigPath(Parsed)).WithJson(PrintsJson);
        var layout = new IqLayout(
            chosen.Antennas / targets.Length,
            format.Slot.SampleRate,
            Parsed.GetValue(outputFormat)
        )
        {
            Description =
                $"Frames of ghclink tx, for ghclink rx --scs {format.Slot.SubcarrierSpacingHz / 1000}k "
                + $"--resource-blocks {format.Slot.ResourceBlocks}",
        };
        BadInput.ThrowIf(
            targets.Any(target => IqTarget.TypeOf(target, layout).IsReal),
            "--output",
            "real samples would fold one half of the band onto the other; use an I/Q format, such as cf32 or cs16"
        );
        return Array.ConvertAll(targets, target => new IqTarget(guard, "--output", target, layout)
        {
            WaitsForSubscriber = waitsForReader,
        });
    }
}
