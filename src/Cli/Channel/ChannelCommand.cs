using System.CommandLine;
using System.Numerics.Tensors;
using System.Text.Json.Nodes;
using GhcLink.Channel;
using GhcLink.IO;
using GhcLink.Pipeline;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

internal sealed class ChannelCommand : Command
{
    private const int BlockSamples = 8192;

    private readonly SettingFlags settings = new(SettingTable.For(SettingUse.Channel));
    private readonly Option<string[]> inputs = new("--input")
    {
        Description = "SigMF, WAV, a raw file, - or ZeroMQ; repeat it for up to 8 antennas",
        HelpName = "source",
    };
    private readonly Option<string> output = Text("--output", "target", "SigMF, WAV, a raw file, - or ZeroMQ");
    private readonly Option<string> format = Text(
        "--format",
        "name",
        $"The input's format where its name does not say: {SampleFormats.Common}, wav"
    );
    private readonly Option<string> outputFormat = Text(
        "--output-format",
        "name",
        "The output's format where its name does not say [cf32]"
    );
    private readonly Option<string> referencePower = Text(
        "--reference-power",
        "power",
        "The signal power that --snr refers to, as a ratio to full scale or with dB after it [1]"
    );
    private readonly Option<string> samples = Text(
        "--samples",
        "n",
        "End after this many samples [at the end of the input]"
    );
    private readonly Option<bool> json = Switch("--json", "Print the summary as one JSON object");
    private readonly Option<bool> force = Force();

    public ChannelCommand()
        : base("channel", "Put the fading and noise stages on any I/Q")
    {
        this.AddAll([inputs, output, format, outputFormat, referencePower, samples, .. settings.Options, json, force]);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        using var interrupts = new Interrupts();
        using var opened = new Closer();
        var context = new IqContext(Terminal.Warn, interrupts.Token);
        string[] sources = parsed.GetValue(inputs) is [_, ..] given
            ? given
            : throw new InvalidInputException("--input", $"is required: {inputs.Description}");
        BadInput.ThrowIf(
            sources.Count(OutputGuard.Standard) > 1,
            "--input",
            "standard input can be only one of the sources"
        );
        string target = parsed.Need(output);
        double reference = parsed.Get(referencePower, Quantity.PowerRatio) ?? 1;
        long limit = parsed.Get(samples, Quantity.Int64) ?? long.MaxValue;
        BadInput.ThrowIfOutside("--reference-power", reference, 1e-20, 1e20);
        BadInput.ThrowIfOutside("--samples", limit, 1, long.MaxValue);

        IqInputs input = opened.Add(new IqInputs(sources, parsed.GetValue(format), context));
        var setup = new ChannelSetup(settings.Read(parsed).Values, input.Streams, input.SampleRate, Terminal.Warn);
        var guard = new OutputGuard(
            parsed.GetValue(force),
            [.. sources.SelectMany(IqSources.Files), settings.ConfigPath(parsed), setup.TracePath]
        );
        if (parsed.GetValue(json))
        {
            guard.Claim("--json", OutputGuard.Standard);
        }

        JsonObject config = setup.ToJson(SettingTable.For(SettingUse.Channel).Select(setting => setting.Name));
        config["reference-power"] = reference;
        IqLayout layout = input.Layout(1, parsed.GetValue(outputFormat));
        layout = layout with
        {
            SampleRate = setup.SampleRate,
            MostSamples = Math.Min(layout.MostSamples ?? limit, limit),
            Config = config,
            Description = "After fading and noise",
        };
        var destination = new IqTarget(guard, "--output", target, layout) { WaitsForSubscriber = true };
        interrupts.BeginOutput();
        IqWriter writer = opened.Add(destination.Open(context));
        Terminal.Say(
            $"Input streams: {input.Streams}. Output: {destination.Type.Datatype}. "
                + $"SNR: {setup.Settings.SnrDb:0.##} dB against {Decibels.FromPower(reference):0.##} dBFS."
        );

        ChannelEmulator channel = setup.CreateEmulator(reference);
        double energy = Pump(input, channel, writer, Math.Min(limit, setup.Samples), interrupts.Token);
        opened.Finish();
        if (channel.Position == setup.Samples)
        {
            Terminal.Say(
                $"note: the channel trace has ended, and so has the output, after {channel.Position:N0} samples"
            );
        }

        Report(
            channel.Position,
            energy,
            reference,
            setup.Settings.SnrDb,
            target,
            writer.ClippedSamples,
            context.Losses,
            parsed.GetValue(json)
        );
        return ExitCode.Done;
    }

    /// <summary>Returns the energy of the input.</summary>
    private static double Pump(
        IqInputs input,
        ChannelEmulator channel,
        IqWriter writer,
        long limit,
        CancellationToken stop
    )
    {
        var antennas = new IqBuffer(BlockSamples, input.Streams);
        var received = new IqBuffer(BlockSamples);
        double energy = 0;
        while (
            !stop.IsCancellationRequested
            && channel.Position < limit
            && input.Read(antennas, (int)Math.Min(BlockSamples, limit - channel.Position)) is > 0 and int count
        )
        {
            channel.Process(antennas, received[0][..count]);
            writer.Write(received[0][..count]);
            for (int stream = 0; stream < input.Streams; stream++)
            {
                energy +=
                    (double)TensorPrimitives.SumOfSquares(antennas[stream].I[..count])
                    + TensorPrimitives.SumOfSquares(antennas[stream].Q[..count]);
            }
        }

        return energy;
    }

    private static void Report(
        long count,
        double energy,
        double reference,
        double snrDb,
        string target,
        long clipped,
        Losses losses,
        bool asJson
    )
    {
        double powerDb = Decibels.FromPower(energy / Math.Max(1, count)),
            referenceDb = Decibels.FromPower(reference);
        Terminal.Say(
            $"{count:N0} samples"
                + (
                    energy > 0
                        ? $"; their power was {powerDb:0.00} dBFS, so their own SNR was {snrDb + powerDb - referenceDb:0.00} dB"
                        : ""
                )
        );
        if (clipped > 0)
        {
            Terminal.Warn(Describe.Clipping(target, clipped));
        }

        if (Describe.Losses(losses) is string lost)
        {
            Terminal.Warn(lost);
        }

        if (asJson)
        {
            Terminal.Print(
                new JsonObject
                {
                    ["samples"] = count,
                    ["input_power_db"] = powerDb,
                    ["reference_power_db"] = referenceDb,
                    ["snr_db"] = snrDb,
                    ["clipped_samples"] = clipped,
                    ["lost_samples"] = losses.Samples,
                    ["uncounted_losses"] = losses.Uncounted,
                    ["version"] = ProductVersion.Text,
                }.ToJsonString() + "\n"
            );
        }
    }
}
