using System.Diagnostics.Metrics;
using GhcLink.Pipeline;

namespace GhcLink.IO;

/// <summary>
/// Publishes a channel's run on the <see cref="Link.MeterName"/> meter. Every value is read when it is collected, so
/// the counts are exact even while the input stalls.
/// </summary>
internal sealed class ChannelTelemetry : IDisposable
{
    private readonly Meter meter = new(Link.MeterName, ProductVersion.Text);
    private readonly KeyValuePair<string, object?>[] tags;

    public ChannelTelemetry(ChannelSetup setup, LiveChannel channel, ChannelRun run, Losses losses)
    {
        tags = setup.Config.Run.Name is string name ? [new("link", name)] : [];
        Count("input_samples", "Samples read from each input", () => run.SamplesRead);
        Count("output_samples", "Samples made for each output", () => channel.Channel.Position);
        Count("lost_samples", "Samples known to be lost on sockets", () => losses.Samples);
        Count("zeroed_samples", "Samples that were no usable number, and became zeros", () => losses.NotFinite);
        Count("late_samples", "Samples released late", () => run.LateSamples);

        Gauge("gain", "dB", "The path gain in force", () => channel.Settings.Impairments.GainDb);
        Gauge("snr", "dB", "The SNR in force", () => channel.Settings.SnrDb);
        Gauge(
            "normalized_doppler",
            "{cycle}/{sample}",
            "The maximum Doppler shift in force, as a share of the sample rate",
            () => channel.Settings.Doppler / channel.Settings.FrameSymbols
        );
        if (setup.SampleRate is not null)
        {
            Gauge("doppler", "Hz", "The maximum Doppler shift in force", () => channel.Channel.Settings.DopplerHz);
        }

        PowerMeter input = Power("input", setup.Inputs),
            output = Power("output", setup.Outputs);
        run.Watcher += block =>
        {
            input.Add(block.Input, block.InputCount);
            output.Add(block.Output, block.OutputCount);
        };

        meter.CreateObservableCounter(
            "ghclink.stage.busy_time",
            () => run.Loads().Select(load => Tagged(load.BusySeconds, "stage", load.Name)),
            "s",
            "Time spent in a stage"
        );
        meter.CreateObservableGauge(
            "ghclink.stage.queue_depth",
            () => run.Loads().Select(load => Tagged(load.QueueDepth, "stage", load.Name)),
            "{block}",
            "Blocks waiting"
        );
    }

    public void Dispose() => meter.Dispose();

    private void Count(string name, string description, Func<long> read) =>
        meter.CreateObservableCounter(
            $"ghclink.channel.{name}",
            () => new Measurement<long>(read(), tags),
            "{sample}",
            description
        );

    private void Gauge(string name, string unit, string description, Func<double> read) =>
        meter.CreateObservableGauge(
            $"ghclink.channel.{name}",
            () => new Measurement<double>(read(), tags),
            unit,
            description
        );

    private PowerMeter Power(string side, int antennas)
    {
        var power = new PowerMeter(antennas);
        meter.CreateObservableGauge(
            $"ghclink.channel.{side}_power",
            () => (power.TakeDb() ?? []).Select((level, antenna) => Tagged(level, "antenna", antenna)),
            "dBFS",
            $"Mean {side} power since the last export"
        );
        return power;
    }

    private Measurement<T> Tagged<T>(T value, string key, object tag)
        where T : struct => new(value, tags.Append(new(key, tag)));
}
