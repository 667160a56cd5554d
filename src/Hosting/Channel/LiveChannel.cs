using GhcLink.Channel;

namespace GhcLink.Hosting;

/// <summary>
/// A channel whose settings change as it runs. Each change comes at the start of a frame of input samples, so the
/// record of them repeats the run. One thread processes; any thread may change or read the settings.
/// </summary>
internal sealed class LiveChannel
{
    private readonly Lock gate = new();
    private readonly Func<LinkSettings, WidebandSettings> describe;
    private readonly Action<string> warn;
    private readonly Queue<ScheduledChange> planned;
    private readonly List<SettingValues> asked = [];
    private readonly List<ScheduledChange> made = [];
    private readonly RunConfig start;

    public LiveChannel(RunConfig config, Func<LinkSettings, WidebandSettings> describe, Action<string> warn)
    {
        (start, this.describe, this.warn, planned) = (config, describe, warn, new(config.Changes));
        Settings = config.Link;
        Channel = new WidebandChannel(describe(Settings));
    }

    /// <summary>For the thread that processes.</summary>
    public WidebandChannel Channel { get; }

    /// <summary>The settings in force.</summary>
    public LinkSettings Settings { get; private set; }

    /// <summary>Input samples so far.</summary>
    public long Taken { get; private set; }

    public int Latency => Channel.Latency;

    /// <summary>Planned changes that have not been reached.</summary>
    public int Unreached => planned.Count;

    /// <summary>The settings at the start, with the planned changes and those made since.</summary>
    public RunConfig Config
    {
        get
        {
            lock (gate)
            {
                return start with { Changes = [.. start.Changes.Concat(made).OrderBy(change => change.Frame)] };
            }
        }
    }

    /// <summary>Changes settings from the next frame on, or throws <see cref="InvalidInputException"/>.</summary>
    public void Change(SettingValues values)
    {
        foreach ((string name, SettingValue value) in values)
        {
            BadInput.ThrowIf(
                SettingTable.For(SettingUse.Channel).All(setting => setting.Name != name),
                value.Place,
                "is not a setting of the channel"
            );
        }

        lock (gate)
        {
            SettingChange.Apply(Settings, Scenario.Change(0, values, start, warn).Apply);
            BadInput.ThrowIf(
                values.ContainsKey("clock-offset") && !Channel.Resamples,
                "clock-offset",
                "can change only in a run that starts with one, since its filter adds latency"
            );
            asked.Add(values);
        }
    }

    /// <inheritdoc cref="WidebandChannel.Process(IqBuffer, int, IqBuffer)"/>
    public int Process(IqBuffer input, int count, IqBuffer output)
    {
        int written = 0;
        for (int done = 0, length; done < count; done += length, Taken += length)
        {
            length = (int)Math.Min(count - done, ApplyChanges());
            written += Channel.Process(input, done, length, output, written);
        }

        return written;
    }

    /// <summary>Applies those that are due, and returns how many samples may pass before the next.</summary>
    private long ApplyChanges()
    {
        (long frame, long offset) = Math.DivRem(Taken, Settings.FrameSymbols);
        lock (gate)
        {
            while (planned.TryPeek(out ScheduledChange? next) && next.Frame <= frame)
            {
                Apply(planned.Dequeue());
            }

            if (offset == 0 && asked.Count > 0)
            {
                made.AddRange(asked.Select(values => Scenario.Change(frame, values, start, warn)));
                made[^asked.Count..].ForEach(Apply);
                asked.Clear();
            }

            long frames =
                asked.Count > 0 ? 1
                : planned.TryPeek(out ScheduledChange? first) ? first.Frame - frame
                : int.MaxValue;
            return Math.Min(frames, int.MaxValue) * Settings.FrameSymbols - offset;
        }
    }

    private void Apply(ScheduledChange change)
    {
        Settings = change.Apply(Settings);
        Channel.Change(describe(Settings));
    }
}
