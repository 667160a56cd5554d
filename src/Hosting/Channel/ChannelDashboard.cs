using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using GhcLink.Channel;
using static GhcLink.Hosting.DashboardJson;

namespace GhcLink.Hosting;

/// <summary>What the routes of a channel's dashboard read and do. None of them waits for a sample.</summary>
internal sealed class ChannelDashboard : IDashboard
{
    /// <summary>However many browsers ask, the signal is measured no more often than this.</summary>
    private const long FreshMilliseconds = 100;

    private readonly ChannelSetup setup;
    private readonly LiveChannel channel;
    private readonly ChannelRun run;
    private readonly Losses losses;
    private readonly Action stop;
    private readonly ChannelProbe probe;
    private readonly ChannelControls controls;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly RecentTrouble lateSamples = new();
    private readonly RecentTrouble lostSamples = new();

    /// <summary>The history's own, since the probe measures only while a page is open.</summary>
    private readonly (PowerMeter Input, PowerMeter Output) power;
    private (long Until, ChannelReading? Reading) latest;
    private volatile string? ending;

    public ChannelDashboard(ChannelSetup setup, LiveChannel channel, ChannelRun run, Losses losses, Action stop)
    {
        (this.setup, this.channel, this.run, this.losses, this.stop) = (setup, channel, run, losses, stop);
        (probe, controls) = (new ChannelProbe(channel.Channel), new ChannelControls(channel));
        run.Watcher += probe.Observe;
        power = (new PowerMeter(setup.Inputs), new PowerMeter(setup.Outputs));
        run.Watcher += MeasurePower;
        History = new RunHistory(
            [.. PowerSeries("input", setup.Inputs), .. PowerSeries("output", setup.Outputs)],
            controls.DistinctValues()
        );
    }

    public string Page => "channel.html";

    public IReadOnlyList<string> Actions { get; } = ["settings", "stop"];

    public bool EndWasSeen { get; private set; }

    public RunHistory History { get; }

    public int UnappliedChanges => controls.Unapplied;

    /// <summary>The first ending stands.</summary>
    public void End(string state) => ending ??= state;

    public void Sample()
    {
        lateSamples.Sample(run.LateSamples);
        lostSamples.Sample(losses.Samples + (losses.Uncounted ? 1 : 0));
        History.Add(
            clock.Elapsed.TotalSeconds,
            [.. Levels(power.Input, setup.Inputs), .. Levels(power.Output, setup.Outputs)],
            controls.DistinctValues()
        );
    }

    public Reply Answer(string[] route, JsonElement sent)
    {
        switch (route)
        {
            case ["state"]:
                return Reply.Json(State());
            case ["settings"]:
                controls.Change(sent, ended: ending is not null);
                return Reply.Json(new { accepted = true });
            case ["stop"]:
                CheckStop(sent, ended: ending is not null);
                stop();
                return Reply.Json(new { accepted = true });
            default:
                return Reply.NotFound;
        }
    }

    private static JsonArray Rows(IEnumerable<IEnumerable<double>> levels) => [.. levels.Select(Hundredths)];

    private static IEnumerable<string> PowerSeries(string side, int antennas) =>
        Enumerable.Range(0, antennas).Select(antenna => $"{side}_{antenna}_power_db");

    private static IEnumerable<double?> Levels(PowerMeter meter, int antennas) =>
        meter.TakeDb()?.Select(level => (double?)level) ?? new double?[antennas];

    private void MeasurePower(SignalBlock block)
    {
        power.Input.Add(block.Input, block.InputCount);
        power.Output.Add(block.Output, block.OutputCount);
    }

    private JsonObject State()
    {
        if (Environment.TickCount64 >= latest.Until)
        {
            latest = (Environment.TickCount64 + FreshMilliseconds, probe.Read());
        }

        (ChannelReading reading, string? ended) = (latest.Reading!, ending);
        EndWasSeen = ended is not null;
        return new JsonObject
        {
            ["run"] = History.Run,
            ["state"] = ended ?? "running",
            ["ended"] = EndWasSeen,
            ["channel"] = Description(),
            ["notes"] = JsonSerializer.SerializeToNode(Notes()),
            ["change_waits"] = controls.ChangeWaits,
            ["settings"] = controls.Values(),
            ["help"] = controls.Help(),
            ["sample_rate"] = setup.SampleRate,
            ["inputs"] = setup.Inputs,
            ["outputs"] = setup.Outputs,
            ["seconds"] = clock.Elapsed.TotalSeconds,
            ["samples"] = channel.Channel.Position,
            ["input_samples"] = run.SamplesRead,
            ["latency_samples"] = channel.Latency,
            ["transit_s"] = run.TransitSeconds,
            ["late_samples"] = run.LateSamples,
            ["lost_samples"] = losses.Samples,
            ["uncounted_losses"] = losses.Uncounted,
            ["zeroed_samples"] = losses.NotFinite,
            ["stages"] = Stages(run.Loads()),
            ["input_power_db"] = JsonSerializer.SerializeToNode(reading.InputDb),
            ["output_power_db"] = JsonSerializer.SerializeToNode(reading.OutputDb),
            ["paths"] = Paths(reading.PathPowers),
            ["spectrum"] = reading.Spectra is Spectra spectra
                ? new JsonObject
                {
                    ["first_sample"] = spectra.FirstSample,
                    ["input"] = Rows(spectra.Inputs),
                    ["output"] = Rows(spectra.Outputs),
                }
                : null,
        };
    }

    private JsonObject Paths(double[][][]? powers)
    {
        DelayProfile profile = channel.Channel.Settings.Profile;
        double gainDb = channel.Settings.Impairments.GainDb;
        return new JsonObject
        {
            ["delay_s"] = JsonSerializer.SerializeToNode(profile.Paths.Select(path => path.DelaySeconds)),
            ["rms_delay_s"] = profile.RmsDelaySeconds,
            ["mean"] = Hundredths(profile.Powers.Select(power => Decibels.FromPower(power) + gainDb)),
            ["now"] = powers is null
                ? null
                : new JsonArray([
                    .. powers.Select(output => Rows(output.Select(input => input.Select(Decibels.FromPower)))),
                ]),
        };
    }

    private string Description()
    {
        LinkSettings settings = setup.Settings;
        string?[] parts =
        [
            setup.Config.Run.Name,
            $"{setup.Inputs}x{setup.Outputs} channel",
            $"profile {Path.GetFileName(channel.Channel.Settings.Profile.Name)}",
            settings.ChannelTrace is string trace ? $"trace {Path.GetFileName(trace)}"
            : settings.Fading == FadingKind.None ? "no fading"
            : $"{Quantity.Spell(settings.Fading)} fading",
            setup.SampleRate is double rate ? $"{rate:#,0.###} samples/s" : "sample rate unknown",
        ];
        return string.Join(", ", parts.OfType<string>().Select(part => Wording.Printable(part)));
    }

    private IEnumerable<string> Notes() =>
        new[]
        {
            lostSamples.IsRecent ? Describe.Losses(losses) : null,
            lateSamples.IsRecent ? $"{run.LateSamples:N0} samples were late for --rate; none was dropped" : null,
        }.OfType<string>();
}
