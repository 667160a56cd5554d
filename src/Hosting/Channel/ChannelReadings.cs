namespace GhcLink.Hosting;

/// <summary>What <c>channel</c> reports.</summary>
internal sealed class ChannelReadings : SampleReadings
{
    private readonly ChannelRun run;
    private readonly Losses losses;

    public ChannelReadings(ChannelRun run, Losses losses)
        : base("channel", run.Channel.Setup.Config.Run.Name, run.Channel.Setup.SampleRate)
    {
        this.run = run;
        this.losses = losses;
        Count("input_samples", Sample, "Samples read from each input", () => run.SamplesRead);
        Count("samples", Sample, "Samples made for each output", () => Samples, metric: "output_samples");
        AddChannel(this, Channel);
        AddFlow(run, losses);
        AddZeroed(this, losses);
        AddClipping(run);
        Field("input_power_db", () => InputDb, Outlets.Summary);
        Field("cut_short", () => State != LinkState.Completed && run.HasUnreadFile, Outlets.Summary);
        Field("silent_share", () => run.InputPower.Read().SilentShare, Outlets.Summary);
        Field("config", () => run.Options.AddTo(Channel.ToJson(withRate: true)), Outlets.Summary);
    }

    public override LinkState State =>
        Outcome == LinkState.Completed && Samples >= Setup.Samples ? LinkState.ChannelEnded : Outcome;

    private LiveChannel Channel => run.Channel;

    private ChannelSetup Setup => Channel.Setup;

    private long Samples => Channel.Channel.Position;

    private double InputDb => Decibels.FromPower(run.InputPower.Read().Power);

    /// <summary>Adds the readings of any channel, a broker's too.</summary>
    public static void AddChannel(ReadingTable table, LiveChannel channel)
    {
        table.Field("snr_db", () => channel.Setup.Settings.SnrDb, Outlets.Summary);
        table.Gauge("snr_db", "dB", "The SNR in force", () => channel.Settings.SnrDb, Outlets.Live);
        table.Gauge("gain_db", "dB", "The path gain in force", () => channel.Settings.Impairments.GainDb, Outlets.Live);
        table.Gauge(
            "normalized_doppler",
            "{cycle}/{sample}",
            "The maximum Doppler shift in force, as a share of the sample rate",
            () => channel.DopplerActs ? channel.Settings.Doppler / channel.Setup.FrameSamples : null,
            Outlets.Telemetry
        );
        if (channel.Setup.SampleRate is not null)
        {
            table.Gauge("doppler_hz", "Hz", "The maximum Doppler shift in force",
                () => channel.DopplerActs ? channel.Channel.Settings.DopplerHz : null, Outlets.Live);
        }

        table.Gauge("reference_power_db", "dBFS", "The signal power that the SNR refers to",
            () => channel.ReferenceDb, Outlets.Json);
        if (channel.Setup.Model is RayFile rays)
        {
            table.Field("ray_scale_db", () => rays.ScaleDb, Outlets.Summary);
        }

        table.Field("latency_samples", () => channel.Latency, help: "How far the filters delay the output");
    }

    /// <summary>Notes the changes that a channel has not reached.</summary>
    public static void NoteUnreached(LiveChannel channel, Action<string> note)
    {
        if (channel.Unapplied > 0)
        {
            note($"the run ended before {channel.Unapplied} of the dashboard's changes could act");
        }

        if (channel.Unreached > 0)
        {
            note($"the run ended before {channel.Unreached} of its {channel.Setup.Config.Changes.Count} changes");
        }
    }

    public override StageLoad[] Loads() => run.Loads();

    public override void AddExports()
    {
        run.Watcher += ExportPower("input", Setup.Inputs, block => (block.Inputs[0], block.InputCount));
        run.Watcher += ExportPower("output", Setup.Outputs, block => (block.Outputs[0], block.OutputCount));
    }

    public override void Serve(Dashboard page)
    {
        var panel = new ChannelPanel(Channel);
        run.Watcher += block => panel.Observe(block);
        panel.Show(this, page);
        ShowFlow(page, run, losses);
        page.Settings = panel.Settings;
        page.Actions["settings"] = request =>
        {
            if (panel.Check(page.ReadChange(request)) is ScheduledChange change)
            {
                Channel.Change(change);
            }

            return Dashboard.Accepted;
        };
    }

    public void Announce(string datatype, Messages messages)
    {
        messages.Say(
            $"Input streams: {Setup.Inputs}. Output: {datatype}"
                + (Setup.Outputs > 1 ? $", {Setup.Outputs} antennas" : "")
                + $". SNR: {Setup.Settings.SnrDb:0.##} dB against {Channel.ReferenceDb:0.##} dBFS."
        );
        if (DescribeChannel.Paths(Setup.Settings, Channel.Channel.Settings.DopplerHz) is string paths)
        {
            messages.Say(paths);
        }
        else if (Setup.Settings.BuiltInFading is FadingKind.Jakes or FadingKind.Block)
        {
            messages.Say($"Fading: {Quantity.Spell(Setup.Settings.Fading)}, on one path; --fading none turns it off.");
        }

        if (Channel.Latency > 0)
        {
            messages.Say($"Latency: the filters delay the output by {Channel.Latency} samples.");
        }
    }

    public override string? Summarise(Messages messages)
    {
        if (Samples >= Setup.Samples)
        {
            messages.Note(
                $"the {DescribeChannel.Recording(Setup.Settings)} has ended, and so has the output, "
                    + $"after {Samples:N0} samples"
            );
        }

        NoteUnreached(Channel, messages.Note);
        double ownSnrDb = Setup.Settings.SnrDb + Setup.Settings.Impairments.GainDb + InputDb - Channel.ReferenceDb;
        (double power, double silent) = run.InputPower.Read();
        string whose = silent > 0 ? $"{100 * silent:0.#}% were silent, and the power of the rest" : "their power";
        messages.Say(
            $"{Samples:N0} samples"
                + (Samples == run.SamplesRead ? "" : $" from {run.SamplesRead:N0}")
                + (power > 0 ? $"; {whose} was {InputDb:0.00} dBFS" : "")
                + (
                    power > 0 && Channel.Config.Changes.Count == 0
                        ? $", so their own SNR was {ownSnrDb:0.00} dB"
                        : ""
                )
        );
        double noise = Math.Min(NoiseOf(Setup.Settings), NoiseOf(Channel.Settings));
        run.Outputs.ForEach(each =>
            Describe.WarnOfRange(each.Name, each.Writer, noise, Describe.RoundingSetsNoise, messages)
        );
        WarnOfFlow(run, losses, messages);
        return null;
    }

    private double NoiseOf(ChannelSettings settings) =>
        Decibels.ToPower(Channel.ReferenceDb - settings.SnrDb + settings.Impairments.WholeBandDb());

    private Action<SampleBlock> ExportPower(
        string side,
        int antennas,
        Func<SampleBlock, (IqBuffer Buffer, int Count)> pick
    )
    {
        var meter = new PowerMeter(antennas);
        Func<double[]?> read = meter.AddReader();
        Gauge($"{side}_power_db", "dBFS", $"Mean {side} power since the last export",
            () => DashboardJson.Numbers(read()), Outlets.Telemetry);
        return block => meter.Add(pick(block).Buffer, pick(block).Count);
    }
}
