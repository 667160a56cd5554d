using GhcLink.Channel;

namespace GhcLink.Hosting;

/// <summary>
/// A channel whose settings change as it runs. Each change comes at the start of a frame of input samples, so the
/// record of them repeats the run. One thread processes; any thread may change or read the settings.
/// </summary>
internal sealed class LiveChannel
{
    private static readonly Setting[] LiveSettings =
    [
        .. SettingTable.For(SettingUse.Channel).Intersect(SettingTable.For(SettingUse.Live)),
    ];

    private readonly Func<ChannelSettings, WidebandSettings> describe;
    private readonly Timeline<ChannelSettings> timeline;
    private readonly RunConfig start;

    /// <summary>The live changes, in the order of their frames. It is also their lock.</summary>
    private readonly List<ScheduledChange> made = [];

    public LiveChannel(
        ChannelSetup setup,
        RunConfig config,
        double referencePower,
        Func<ChannelSettings, WidebandSettings> describe
    )
    {
        Setup = setup;
        start = config;
        ReferencePower = referencePower;
        this.describe = describe;
        Settings = setup.Settings;
        Channel = new WidebandChannel(describe(Settings));
        timeline = new Timeline<ChannelSettings>(Settings, (before, change) => change(before));
        foreach (ScheduledChange change in config.Changes)
        {
            timeline.Plan(change.Frame, before => After(before, change));
        }
    }

    public ChannelSetup Setup { get; }

    /// <summary>The signal power that the SNR refers to.</summary>
    public double ReferencePower { get; }

    public double ReferenceDb => Decibels.FromPower(ReferencePower);

    /// <summary>The power gain after the noise, for the settings in force; null for none.</summary>
    public Func<ChannelSettings, double>? OutputGain { get; set; }

    /// <summary>For the thread that processes.</summary>
    public WidebandChannel Channel { get; }

    /// <summary>The settings in force.</summary>
    public ChannelSettings Settings { get; private set; }

    /// <inheritdoc cref="Timeline{T}.Upcoming"/>
    public ChannelSettings Upcoming => timeline.Upcoming;

    /// <summary>Input samples so far.</summary>
    public long Taken { get; private set; }

    public int Latency => Channel.Latency;

    /// <summary>The settings that can change in this run.</summary>
    public IEnumerable<Setting> Changeable => LiveSettings.Where(setting => Obstacle(setting) is null);

    /// <summary>Planned changes that have not been reached.</summary>
    public int Unreached => start.Changes.Count(change => !HasActed(change));

    /// <summary>Live changes that wait for the start of a frame, as when the input has stalled.</summary>
    public int Unapplied
    {
        get
        {
            lock (made)
            {
                return made.Count - 1 - made.FindLastIndex(HasActed);
            }
        }
    }

    /// <summary>The settings at the start, with the planned changes and the live ones that have acted.</summary>
    public RunConfig Config
    {
        get
        {
            lock (made)
            {
                return start with
                {
                    Changes = [.. start.Changes.Concat(made.TakeWhile(HasActed)).OrderBy(change => change.Frame)],
                };
            }
        }
    }

    /// <summary>Under block fading it still turns a line of sight.</summary>
    public bool DopplerActs =>
        Settings.BuiltInFading switch
        {
            FadingKind.Jakes => Setup.Model.OwnDopplerHz is null,
            FadingKind.Block => Channel.Settings.Profile.Paths.Any(path => path.RayDoppler is not (null or 0)),
            _ => false,
        };

    /// <summary>The change that some values make, or an error if this run cannot change one of them.</summary>
    public ScheduledChange Parse(SettingValues values)
    {
        foreach (Setting setting in SettingTable.All.Where(setting => values.ContainsKey(setting.Name)))
        {
            if (Obstacle(setting) is string problem)
            {
                throw new InvalidInputException(values[setting.Name].Place, problem);
            }
        }

        // No live setting of a channel names a file, so there is nothing to warn of.
        return Scenario.Change(0, values, start, warn: _ => { });
    }

    /// <summary>What a change makes of some settings. It throws if they break a rule.</summary>
    public ChannelSettings After(ChannelSettings before, ScheduledChange change) =>
        change.Apply(Setup.With(before).Link).ChannelGroup;

    /// <summary>Changes settings from the next frame on, or throws <see cref="InvalidInputException"/>.</summary>
    public void Change(ScheduledChange change)
    {
        lock (made)
        {
            Scenario.CheckRoom(made.Count);
            made.Add(change with { Frame = timeline.Change(before => After(before, change)) });
        }
    }

    /// <inheritdoc cref="WidebandChannel.Process(IqBuffer, int, IqBuffer)"/>
    public int Process(IqBuffer input, int count, IqBuffer output)
    {
        int written = 0;
        for (int done = 0, length; done < count; done += length, Taken += length)
        {
            length = BeginFrames(count - done);
            int outputs = Channel.Process(input, done, length, output, written);
            double gain = OutputGain?.Invoke(Settings) ?? 1;
            for (int antenna = 0; gain != 1 && antenna < output.Streams; antenna++)
            {
                IqSpan part = output[antenna].Slice(written, outputs);
                Vectors.IqMath.Scale(Math.Sqrt(gain), part, part);
            }

            written += outputs;
        }

        return written;
    }

    /// <summary>A config that repeats the run so far. A recording states its rate in its own way.</summary>
    public JsonObject ToJson(bool withRate)
    {
        JsonObject config = Setup.ToJson(Config);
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

    private bool HasActed(ScheduledChange change) => change.Frame < timeline.NextFrame;

    /// <summary>Applies the changes that are due, and returns how many of the samples come before the next.</summary>
    private int BeginFrames(int samples)
    {
        long frameSamples = Setup.FrameSamples;
        (long frame, long offset) = Math.DivRem(Taken, frameSamples);
        int wanted = (int)((offset + samples - 1) / frameSamples + 1),
            frames;
        while ((frames = timeline.Begin(frame, wanted)) == 0)
        {
            foreach ((_, ChannelSettings settings) in timeline.TakeDue(frame))
            {
                Channel.Change(describe(settings));
                Settings = settings;
            }
        }

        return (int)Math.Min(samples, frames * frameSamples - offset);
    }

    /// <summary>Why a setting cannot change in this run; null if it can.</summary>
    private string? Obstacle(Setting setting) =>
        !LiveSettings.Contains(setting)
            ? "cannot change while the channel runs; these can: " + string.Join(", ", LiveSettings.Select(s => s.Name))
        : Setup.SampleRate is null && ChannelSetup.NeedTheRate.Contains(setting.Name)
            ? "needs the sample rate, which the input does not give; start with --sample-rate"
        : setting.Member == nameof(LinkSettings.Doppler) && !DopplerActs
            ? "has no effect on this channel; "
                + (Setup.Model.OwnDopplerHz is null ? "it needs --fading jakes" : "its paths have their own Doppler")
        : setting.Name == "speed" && Settings.CarrierHz is null ? "needs the carrier; start with --carrier-frequency"
        : setting.Member == nameof(Impairments.ClockOffsetPpm) && !Channel.Resamples
            ? "can change only in a run that starts with one, since its filter adds latency"
        : null;
}
