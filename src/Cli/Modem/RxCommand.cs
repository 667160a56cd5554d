using System.CommandLine;
using System.Net;
using GhcLink.IO;
using GhcLink.Pipeline;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

internal sealed class RxCommand : Command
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
    private readonly WatchFlags watch = new();
    private readonly Option<bool> json = Switch("--json", "Print the summary as one JSON object");
    private readonly Option<bool> force = Force();

    public RxCommand()
        : base("rx", "Find the frames of tx in any I/Q, and turn them back into bytes")
    {
        this.AddAll([inputs, output, format, .. settings.Options, feedback, once, samples, rate.Option, metrics]);
        this.AddAll([.. watch.Options, json, force]);
        SetAction((parsed, _) => RunAsync(parsed));
    }

    private static IqInputs Open(string[] sources, string? format, ModemFormat modem, IqContext context, Closer opened)
    {
        if (format is null && sources is [OutputGuard.Standard])
        {
            Terminal.Say($"note: standard input is read as {format = "cf32"}, as tx writes it; --format names another");
        }

        IqInputs input = opened.Add(new IqInputs(sources, format, context));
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

    private async Task<int> RunAsync(ParseResult parsed)
    {
        using var interrupts = new Interrupts();
        using var opened = new Closer();
        var context = new IqContext(Terminal.Warn, interrupts.Token);
        (string[] sources, string target) = (parsed.Need(inputs), ModemFlags.Bytes(parsed, output));
        (ModemFormat modem, RunConfig config, SettingValues given) = settings.Read(parsed);
        IPEndPoint? transmitter = parsed.GetValue(feedback) is string address
            ? HostPort.Parse(address, FeedbackWire.Option)
            : null;
        BadInput.ThrowIf(
            transmitter is null && given.GetValueOrDefault("predictor")?.Place == "--predictor",
            "--predictor",
            $"needs {FeedbackWire.Option}"
        );
        long limit = parsed.Get(samples, Quantity.Int64) ?? long.MaxValue;
        BadInput.ThrowIfOutside("--samples", limit, 1, long.MaxValue);
        SamplePacer pacer = rate.Create(parsed, modem.Slot.SampleRate);
        (Exporter? exporter, IPEndPoint? page) = (watch.Exporter(parsed), watch.DashboardEndpoint(parsed));
        OutputGuard guard = Claim(parsed, sources, target);

        // The transmitter sends nothing until this has connected, and opening a pipe waits for its first bytes.
        ReportSender? reports = transmitter is null ? null : opened.Add(new ReportSender(transmitter, Terminal.Warn));
        IqInputs input = Open(sources, parsed.GetValue(format), modem, context, opened);
        TimelyBuffer? bytes = null;
        var summary = new RxSummary(modem);
        var receiver = new ModemReceiver(modem, input.Streams, data => bytes!.Write(data), summary.Add)
        {
            Feedback = reports is null ? null : reports.Send,
            Predictor = config.Link.Predictor,
            Iterations = config.Link.Iterations,
            StopsAtEnd = parsed.GetValue(once),
        };
        var run = new ReceiveRun(input, receiver, pacer) { Limit = limit };
        RxDashboard? dashboard = page is null
            ? null
            : new(receiver, run, summary, context.Losses, interrupts.Stop) { Reports = reports };

        // The last export reads the instruments, so they must outlive it.
        using (exporter is null ? null : ReceiverTelemetry.Start(receiver, context.Losses, config.Run.Name))
        using (exporter is null ? null : TelemetryExport.Start(exporter.Value))
        await using (
            DashboardServer? server = dashboard is null ? null : await DashboardServer.StartAsync(dashboard, page!)
        )
        {
            interrupts.BeginOutput();
            bytes = opened.Add(new TimelyBuffer(guard.Open(target)));
            if (parsed.GetValue(metrics) is string path)
            {
                ReceivedRows rows = opened.Add(new ReceivedRows(guard.Open(path), MetricsWriter.FormatOf(path), modem));
                receiver.Observer += (frame, _) => rows.Write(frame);
            }

            receiver.Observer += (frame, _) => summary.Add(frame);
            server?.Open(Terminal.Say);
            bool sharesScreen =
                exporter == Exporter.Console || (guard.UsesStandardOutput && !Console.IsOutputRedirected);
            using (sharesScreen ? null : new ProgressLine(_ => summary.Line(receiver.Status)))
            {
                string ending = "failed";
                try
                {
                    run.Run(interrupts.Token);
                    opened.Finish();
                    ending = interrupts.Token.IsCancellationRequested ? "stopped" : "completed";
                }
                finally
                {
                    dashboard?.Ending = ending;
                }
            }
        }

        if (receiver.HasStopped && sources is [OutputGuard.Standard])
        {
            await LetTheSenderFinishAsync();
        }

        if (reports is { HasConnected: false })
        {
            Terminal.Warn($"{FeedbackWire.Option}: no tx listened on {transmitter}, so no report was sent");
        }

        Describe.WarnOfSamples(context.Losses, pacer.LateSamples, Terminal.Warn);
        ModemSummary.Print(summary.Report(receiver.Status), context.Losses, parsed.GetValue(json));
        return ExitCode.Done;
    }

    private OutputGuard Claim(ParseResult parsed, string[] sources, string target)
    {
        var guard = new OutputGuard(
            parsed.GetValue(force),
            [.. sources.SelectMany(IqSources.Files), settings.ConfigPath(parsed)]
        );
        string? rows = parsed.GetValue(metrics);

        // A summary line after JSON Lines is still JSON Lines; after anything else it would be damage.
        if (parsed.GetValue(json) && rows != OutputGuard.Standard)
        {
            guard.Claim("--json", OutputGuard.Standard);
        }

        guard.Claim("--output", target);
        if (rows is not null)
        {
            guard.Claim("--metrics", rows);
        }

        return guard;
    }
}
