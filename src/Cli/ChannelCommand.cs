using GhcLink.Channel;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

internal sealed class ChannelCommand : Command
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
        "The signal power that --snr refers to, as a ratio to full scale or with dB after it [1]"
    );
    private readonly Option<string> samples = SampleLimit();
    private readonly Option<bool> tail = Switch("--tail", "Go on after the input until the last path has arrived");
    private readonly PaceFlag rate = new("input");
    private readonly Option<string> scenario = ScenarioFile();
    private readonly WatchFlags watch = new();
    private readonly Option<bool> force = Force();

    public ChannelCommand()
        : base("channel", "Put multipath, fading, noise and a radio's faults on any I/Q or audio")
    {
        this.AddAll([inputs, outputs, format, outputFormat, referencePower, samples, tail, .. settings.Options]);
        this.AddAll([rate.Option, scenario, .. watch.Options, force]);
        SetAction((parsed, _) => RunAsync(parsed));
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

    private async Task<int> RunAsync(ParseResult parsed)
    {
        using var interrupts = new Interrupts();
        using var opened = new OpenFiles();
        var context = new IqContext(Terminal.Warn, interrupts.Token);
        string[] sources = parsed.Need(inputs);
        string[] targets = parsed.Need(outputs);
        BadInput.ThrowIfOutside("--output", targets.Length, 1, WidebandSettings.MaxOutputs, " outputs");
        ConfigFile given = ReadSettings(parsed, targets.Length);
        double reference = parsed.Get(referencePower, Quantity.PowerRatio) ?? given.ReferencePower ?? 1;
        long limit = parsed.Get(samples, Quantity.Int64) ?? long.MaxValue;
        BadInput.ThrowIfOutside("--reference-power", reference, 1e-20, 1e20);
        BadInput.ThrowIfOutside("--samples", limit, 1, long.MaxValue);
        (string pacing, double? pace) = rate.Read(parsed);
        RunHost host = watch.Read(parsed);

        IqInputs input = opened.Add(new IqInputs(sources, parsed.GetValue(format), context));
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
        IqLayout layout = input.Layout(setup.Outputs / targets.Length, parsed.GetValue(outputFormat));
        setup.HasRealOutput = AreReal(targets, layout);
        LiveChannel channel = setup.CreateChannel(reference);
        int zeros = parsed.GetValue(tail) ? channel.Channel.Tail : 0;
        limit = Math.Min(limit, setup.Samples);
        IqTarget[] destinations = Claim(parsed, host, sources, targets, layout, channel, (double)limit + zeros);

        List<IqWriter> writers = [];
        var run = new ChannelRun(input, channel, writers)
        {
            Limit = limit,
            Tail = zeros,
            Rate = rate.Rate(parsed, setup.SampleRate),
        };
        var readings = new ChannelReadings(run, context.Losses);
        await host.RunAsync(readings, interrupts, async () =>
        {
            interrupts.BeginOutput();
            host.OpenDashboard();
            writers.AddRange(destinations.Select(each => opened.Add(each.Open(context))));
            readings.Outputs.AddRange(targets.Zip(writers));
            readings.Announce(
                string.Join(", ", destinations.Select(each => each.Datatype).Distinct()),
                Terminal.Messages
            );
            try
            {
                await run.RunAsync(interrupts.Token);
            }
            finally
            {
                // The live changes belong with the samples that were written, even after a failure.
                writers.ForEach(writer => writer.SigMF?.Config = channel.ToJson(withRate: false));
            }

            opened.Finish();
        });
        host.Report(readings);
        return ExitCode.Done;
    }

    private ConfigFile ReadSettings(ParseResult parsed, int outputCount)
    {
        ConfigFile given = settings.Read(parsed);
        Describe.NoteLeftOut(given, Terminal.Messages);
        if (outputCount > 1)
        {
            given.Values.TryAdd("rx-antennas", new SettingValue($"{outputCount}", "--output"));
        }

        return parsed.GetValue(scenario) is string path ? given with { Changes = Scenario.Read(path) } : given;
    }

    /// <summary>Checks every output before any is opened.</summary>
    private IqTarget[] Claim(
        ParseResult parsed,
        RunHost host,
        string[] sources,
        string[] targets,
        IqLayout layout,
        LiveChannel live,
        double limit
    )
    {
        ChannelSetup setup = live.Setup;
        var guard = new OutputGuard(
            parsed.GetValue(force),
            [
                .. sources.SelectMany(IqSources.Files),
                settings.ConfigPath(parsed),
                parsed.GetValue(scenario),
                .. setup.Config.Inputs,
            ]
        );
        host.Claim(guard);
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
            Config = live.ToJson(withRate: false),
            Description = "After fading and noise",
        };
        return Array.ConvertAll(targets, target => new IqTarget(guard, "--output", target, layout)
        {
            WaitsForSubscriber = true,
        });
    }
}
