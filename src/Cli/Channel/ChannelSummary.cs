using System.Text.Json.Nodes;
using GhcLink.Channel;
using GhcLink.IO;
using GhcLink.Pipeline;

namespace GhcLink.Cli;

/// <summary>What <c>channel</c> says before and after it runs.</summary>
internal sealed record ChannelSummary(ChannelSetup Setup, LiveChannel Channel, double ReferencePower)
{
    private double ReferenceDb => Decibels.FromPower(ReferencePower);

    public void Announce(string datatype)
    {
        Terminal.Say(
            $"Input streams: {Setup.Inputs}. Output: {datatype}"
                + (Setup.Outputs > 1 ? $", {Setup.Outputs} antennas" : "")
                + $". SNR: {Setup.Settings.SnrDb:0.##} dB against {ReferenceDb:0.##} dBFS."
        );
        WidebandSettings settings = Channel.Channel.Settings;
        if (settings.Profile != DelayProfile.Flat)
        {
            Terminal.Say(
                $"Profile: {settings.Profile.Name}, with an RMS delay of {settings.Profile.RmsDelaySeconds * 1e9:#,0.#} ns."
                    + (Setup.Settings.Fading == FadingKind.Jakes ? $" Doppler: {settings.DopplerHz:0.###} Hz." : "")
            );
        }
        else if (Setup.Settings.BuiltInFading is FadingKind.Jakes or FadingKind.Block)
        {
            Terminal.Say($"Fading: {Quantity.Spell(Setup.Settings.Fading)}, on one path; --fading none turns it off.");
        }

        if (Channel.Latency > 0)
        {
            Terminal.Say($"Latency: the filters delay the output by {Channel.Latency} samples.");
        }
    }

    public void Report(ChannelRun run, IReadOnlyList<(string Target, long Clipped)> outputs, Losses losses, bool asJson)
    {
        long samples = Channel.Channel.Position;
        double powerDb = Decibels.FromPower(run.InputEnergy / Math.Max(1, run.SamplesRead)),
            snrDb = Setup.Settings.SnrDb;
        if (samples >= Setup.Samples)
        {
            Terminal.Say($"note: the channel trace has ended, and so has the output, after {samples:N0} samples");
        }

        if (Channel.Unreached > 0)
        {
            Terminal.Say($"note: the run ended before {Channel.Unreached} of its {Setup.Config.Changes.Count} changes");
        }

        Terminal.Say(
            $"{samples:N0} samples"
                + (samples == run.SamplesRead ? "" : $" from {run.SamplesRead:N0}")
                + (run.InputEnergy > 0 ? $"; their power was {powerDb:0.00} dBFS" : "")
                + (
                    run.InputEnergy > 0 && Channel.Config.Changes.Count == 0
                        ? $", so their own SNR was {snrDb + Setup.Settings.Impairments.GainDb + powerDb - ReferenceDb:0.00} dB"
                        : ""
                )
        );
        foreach ((string target, long clipped) in outputs.Where(output => output.Clipped > 0))
        {
            Terminal.Warn(Describe.Clipping(target, clipped));
        }

        Describe.WarnOfSamples(losses, run.LateSamples, Terminal.Warn);
        if (asJson)
        {
            Terminal.Print(
                new JsonObject
                {
                    ["samples"] = samples,
                    ["input_samples"] = run.SamplesRead,
                    ["latency_samples"] = Channel.Latency,
                    ["input_power_db"] = powerDb,
                    ["reference_power_db"] = ReferenceDb,
                    ["snr_db"] = snrDb,
                    ["clipped_samples"] = outputs.Sum(output => output.Clipped),
                    ["late_samples"] = run.LateSamples,
                    ["zeroed_samples"] = losses.NotFinite,
                    ["lost_samples"] = losses.Samples,
                    ["uncounted_losses"] = losses.Uncounted,
                    ["cpu_seconds"] = Environment.CpuUsage.TotalTime.TotalSeconds,
                    ["config"] = Config(withRate: true),
                    ["version"] = ProductVersion.Text,
                }.ToJsonString() + "\n"
            );
        }
    }

    /// <summary>What <c>--config</c> needs to repeat the run so far.</summary>
    public JsonObject Config(bool withRate)
    {
        JsonObject config = ChannelSetup.ToJson(Channel.Config);
        config["reference-power"] = ReferencePower;
        if (withRate && Setup.SampleRate is double rate)
        {
            config["sample-rate"] = rate;

            // So that a flag for another rate or frame length leaves the shift as it is.
            if (Setup.DopplerHz is double hertz)
            {
                config.Remove("doppler");
                config["doppler-hz"] = hertz;
            }
        }

        return config;
    }
}
