using System.Text.Json.Nodes;
using GhcLink.Channel;

namespace GhcLink.Cli;

internal sealed class ChannelCommand : LiveCommand
{
    private readonly SettingFlags settings = new([
        .. SettingTable.For(SettingUse.Channel),
        SettingTable.Of(nameof(RunOptions.Name)),
    ]);
    private readonly Option<string[]> inputs = Sources(Require.MaxAntennas);
    private readonly Option<string[]> outputs = Targets(WidebandSettings.MaxOutputs);
    private readonly Option<string> format = InputFormat();
    private readonly Option<string> outputFormat = Text(
        "--output-format",
        "name",
        "The output's format where its name does not say [cf32, or that of a real input]"
    );
    private readonly Option<string> referencePower = Text(
        "--reference-power",
        "power",
        "The signal power that --snr refers to, as a ratio to full scale or with dB after it; auto measures a file [1]"
    );
    private readonly Option<string> samples = SampleLimit();
    private readonly Option<bool> tail = Switch("--tail", "Go on after the input until the last path has arrived");
    private readonly PaceFlag rate = new("input");

    public ChannelCommand()
        : base("channel", "Put multipath, fading, noise and a radio's faults on any I/Q or audio")
    {
        this.AddAll([inputs, outputs, format, outputFormat, referencePower, samples, tail, .. settings.Options]);
        this.AddAll([rate.Option, settings.ScenarioFlag, .. WatchFlags, ForceFlag]);
    }

    private static bool AreReal(string[] targets, IqLayout layout)
    {
        bool[] kinds = [.. targets.Select(target => IqTarget.TypeOf(target, layout).IsReal).Distinct()];
        BadInput.ThrowIf(kinds.Length > 1, "--output", "some are real and some are I/Q; use one kind");
        if (kinds[0] && layout.RealInput is null)
        {
            Terminal.Warn("the output is real, so the input's negative frequencies fold onto its positive ones");
        }

        return kinds[0];
    }

    protected override async Task RunLiveAsync()
    {
        string[] sources = Parsed.Need(inputs);
        string[] targets = Parsed.Need(outputs);
        BadInput.ThrowIfOutside("--output", targets.Length, 1, WidebandSettings.MaxOutputs, " outputs");
        ConfigFile given = ReadSettings(targets.Length);
        bool measures = "auto".Equals(Parsed.GetValue(referencePower)?.Trim(), StringComparison.OrdinalIgnoreCase);
        double reference = measures ? 1 : Parsed.Get(referencePower, Quantity.PowerRatio) ?? given.ReferencePower ?? 1;
        StreamOptions options = FlagsOver(given.Stream.For(sources, targets));
        long limit = options.Samples ?? long.MaxValue;
        BadInput.ThrowIfOutside("--reference-power", reference, 1e-20, 1e20);
        BadInput.ThrowIfOutside("--samples", limit, 1, long.MaxValue);
        (string pacing, double? pace) = rate.Read(Parsed);

        reference = measures ? MeasurePower(sources, options.Format, limit) : reference;
        IqInputs input = Opened.Add(new IqInputs(sources, options.Format, Context));
        if (pace is not null && input.SampleRate is null)
        {
            given.Values.TryAdd("sample-rate", new SettingValue(pacing, "--rate"));
        }

        var setup = new ChannelSetup(given.Values, input.Streams, input.SampleRate, Terminal.Warn, given.Changes);
        BadInput.ThrowIf(
            targets.Length > 1 && setup.Outputs != targets.Length,
            "--rx-antennas",
            $"is {setup.Outputs}, and there are {targets.Length} outputs; give one output for all antennas, or one for each"
        );
        BadInput.ThrowIf(
            pacing == "real" && setup.SampleRate is null,
            "--rate",
            "real needs the sample rate; add --sample-rate"
        );
        Terminal.Messages.WarnOf([.. IdleOptions.OfChannel(given.Values, setup.Config)]);
        IqLayout layout = input.Layout(setup.Outputs / targets.Length, options.OutputFormat);
        setup.HasRealOutput = AreReal(targets, layout);
        LiveChannel channel = setup.CreateChannel(reference);
        int zeros = options.Tail ? channel.Channel.Tail : 0;
        limit = Math.Min(limit, setup.Samples);
        JsonObject Config() => options.AddTo(channel.ToJson(withRate: false));
        layout = layout with { Config = Config() };
        IqTarget[] destinations = Claim(sources, targets, layout, channel, (double)limit + zeros);

        var run = new ChannelRun(input, channel)
        {
            Limit = limit,
            Tail = zeros,
            Options = options,
            Rate = rate.Rate(Parsed, setup.SampleRate),
        };
        var readings = new ChannelReadings(run, Context.Losses);
        await HostAsync(readings, async () =>
        {
            Interrupts.BeginOutput();
            OpenDashboard();
            run.Outputs.AddRange(targets.Zip(destinations.Select(each => Opened.Add(each.Open(Context)))));
            readings.Announce(
                string.Join(", ", destinations.Select(each => each.Datatype).Distinct()),
                Terminal.Messages
            );
            try
            {
                await run.RunAsync(Interrupts.Token);
            }
            finally
            {
                // The live changes belong with the samples that were written, even after a failure.
                run.Outputs.ForEach(output => output.Writer.SigMF?.Config = Config());
            }
        });
        Report(readings);
    }

    private StreamOptions FlagsOver(StreamOptions stored) =>
        new(
            Parsed.Get(samples, Quantity.Int64) ?? stored.Samples,
            Parsed.GetValue(tail) || stored.Tail,
            Parsed.GetValue(format) ?? stored.Format,
            Parsed.GetValue(outputFormat) ?? stored.OutputFormat
        );

    /// <summary>The run reads the files again, and gives the warnings then.</summary>
    private double MeasurePower(string[] sources, string? sourceFormat, long limit)
    {
        BadInput.ThrowIf(
            Array.Exists(sources, IqSources.HasNoLength),
            referencePower.Name,
            "auto reads the input twice, so it needs a file with samples; else give the power that a run reports"
        );
        using var input = new IqInputs(sources, sourceFormat, new IqContext(_ => { }, Interrupts.Token));
        double power = ChannelRun.MeasurePower(input, limit);
        BadInput.ThrowIf(
            power is not (>= 1e-20 and <= 1e20),
            referencePower.Name,
            "auto found no signal between -200 and 200 dBFS in the input"
        );
        return power;
    }

    private ConfigFile ReadSettings(int outputCount)
    {
        ConfigFile given = settings.Read(Parsed);
        Describe.NoteLeftOut(given with { LeftOut = [.. given.LeftOut.Except(StreamOptions.Keys)] }, Terminal.Messages);
        if (outputCount > 1)
        {
            given.Values.TryAdd("rx-antennas", new SettingValue($"{outputCount}", "--output"));
        }

        return given;
    }

    /// <summary>Checks every output before any is opened.</summary>
    private IqTarget[] Claim(
        string[] sources,
        string[] targets,
        IqLayout layout,
        LiveChannel live,
        double limit
    )
    {
        ChannelSetup setup = live.Setup;
        OutputGuard guard = Guard([
                .. sources.SelectMany(IqSources.Files),
                .. settings.Files(Parsed),
                .. setup.Config.Inputs,
            ])
            .WithJson(PrintsJson);
        const int Many = 1000;
        WidebandChannel channel = live.Channel;
        double stretch = 1 + setup.Settings.Impairments.ClockOffsetPpm / 1e6;
        layout = layout with
        {
            SampleRate = setup.SampleRate,
            MostSamples =
                Math.Min(layout.MostSamples + channel.Tail ?? limit, limit) * (channel.MostOutput(Many) / (double)Many),
            Notes = layout.Notes.Moved(sample =>
                stretch == 1 ? sample + channel.Latency : (long)Math.Round((sample + channel.Latency) * stretch)
            ),
            Description = "After fading and noise",
        };
        return Array.ConvertAll(targets, target => new IqTarget(guard, "--output", target, layout)
        {
            WaitsForSubscriber = true,
        });
    }
}
