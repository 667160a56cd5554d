namespace GhcLink.Hosting;

/// <summary>Publishes a channel's run on the <see cref="Link.MeterName"/> meter.</summary>
internal sealed class ChannelTelemetry : IDisposable
{
    private readonly PolledMeter meter;

    public ChannelTelemetry(ChannelSetup setup, LiveChannel channel, ChannelRun run, Losses losses)
    {
        meter = new PolledMeter("channel", setup.Config.Run.Name);
        Count("input_samples", "Samples read from each input", () => run.SamplesRead);
        Count("output_samples", "Samples made for each output", () => channel.Channel.Position);
        Count("lost_samples", "Samples known to be lost on sockets", () => losses.Samples);
        Count("zeroed_samples", "Samples that were no usable number, and became zeros", () => losses.NotFinite);
        Count("late_samples", "Samples released late", () => run.LateSamples);

        meter.Gauge("gain", "dB", "The path gain in force", () => channel.Settings.Impairments.GainDb);
        meter.Gauge("snr", "dB", "The SNR in force", () => channel.Settings.SnrDb);
        meter.Gauge(
            "normalized_doppler",
            "{cycle}/{sample}",
            "The maximum Doppler shift in force, as a share of the sample rate",
            () => channel.Settings.Doppler / channel.Settings.FrameSymbols
        );
        if (setup.SampleRate is not null)
        {
            meter.Gauge("doppler", "Hz", "The maximum Doppler shift in force", () =>
                channel.Channel.Settings.DopplerHz
            );
        }

        PowerMeter input = Power("input", setup.Inputs),
            output = Power("output", setup.Outputs);
        run.Watcher += block =>
        {
            input.Add(block.Input, block.InputCount);
            output.Add(block.Output, block.OutputCount);
        };
        meter.Stages(run.Loads, "{block}", "Blocks waiting");
    }

    public void Dispose() => meter.Dispose();

    private void Count(string name, string description, Func<long> read) =>
        meter.Count(name, "{sample}", description, read);

    private PowerMeter Power(string side, int antennas)
    {
        var power = new PowerMeter(antennas);
        meter.ByAntenna($"{side}_power", "dBFS", $"Mean {side} power since the last export", () =>
            power.TakeDb() ?? []
        );
        return power;
    }
}
