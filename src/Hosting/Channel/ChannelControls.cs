using System.Text.Json;
using System.Text.Json.Nodes;
using GhcLink.Channel;

namespace GhcLink.Hosting;

/// <summary>The settings that a channel's dashboard shows and changes. Calls must come one at a time.</summary>
internal sealed class ChannelControls
{
    private static readonly Setting[] Live =
    [
        .. SettingTable.For(SettingUse.Channel).Intersect(SettingTable.For(SettingUse.Live)),
    ];

    private readonly ChannelSetup setup;
    private readonly LiveChannel channel;
    private readonly Setting[] live;
    private readonly Setting[] distinct;
    private LinkSettings? beforeLastChange;
    private LinkSettings? afterLastChange;
    private int changes;

    public ChannelControls(ChannelSetup setup, LiveChannel channel)
    {
        (this.setup, this.channel) = (setup, channel);
        live = [.. Live.Where(each => Obstacle(each) is null)];
        distinct = SettingsJson.Distinct(live, dopplerInHertz: setup.SampleRate is not null);
    }

    /// <summary>Whether the last change still waits for the start of a frame, as when the input has stalled.</summary>
    public bool ChangeWaits => ReferenceEquals(channel.Settings, beforeLastChange);

    /// <summary>Changes that were taken and have not acted.</summary>
    public int Unapplied => changes - (channel.Config.Changes.Count - setup.Config.Changes.Count);

    /// <summary>Under block fading it still turns a line of sight.</summary>
    private bool DopplerActs =>
        setup.Settings.BuiltInFading switch
        {
            FadingKind.Jakes => true,
            FadingKind.Block => channel.Channel.Settings.Profile.Paths.Any(path => path.RayDoppler is not (null or 0)),
            _ => false,
        };

    public JsonObject Help() => new(live.Select(each => KeyValuePair.Create(each.Name, (JsonNode?)each.Help)));

    public JsonObject Values() => SettingsJson.Values(live, setup.Config with { Link = channel.Settings });

    /// <summary>The values in force, with none given twice in different units.</summary>
    public JsonObject DistinctValues() => DistinctValues(channel.Settings);

    /// <summary>Values that are already in force, or about to be, are neither applied nor recorded.</summary>
    public void Change(JsonElement request, bool ended)
    {
        SettingValues values = DashboardJson.ReadChange(request, ended, changes);
        foreach (Setting setting in SettingTable.All.Where(setting => values.ContainsKey(setting.Name)))
        {
            if (Obstacle(setting) is string problem)
            {
                throw new InvalidInputException(values[setting.Name].Place, problem);
            }
        }

        // The channel parses the values again, and gives any warning then.
        LinkSettings ahead = Unapplied > 0 ? afterLastChange! : channel.Settings;
        LinkSettings after = SettingChange.Apply(ahead, Scenario.Change(0, values, setup.Config, _ => { }).Apply);
        if (JsonNode.DeepEquals(DistinctValues(ahead), DistinctValues(after)))
        {
            return;
        }

        LinkSettings before = channel.Settings;
        channel.Change(values);
        (beforeLastChange, afterLastChange, changes) = (before, after, changes + 1);
    }

    /// <summary>Why a setting cannot change in this run; null if it can.</summary>
    private string? Obstacle(Setting setting) =>
        !Live.Contains(setting)
            ? $"cannot change while the channel runs; these can: {string.Join(", ", Live.Select(each => each.Name))}"
        : setup.SampleRate is null && ChannelSetup.NeedTheRate.Contains(setting.Name)
            ? "needs the sample rate, which the input does not give; start with --sample-rate"
        : setting.Member == nameof(LinkSettings.Doppler) && !DopplerActs
            ? "has no effect on this channel; it needs --fading jakes"
        : setting.Member == nameof(Impairments.ClockOffsetPpm) && !channel.Channel.Resamples
            ? "can change only in a run that starts with one, since its filter adds latency"
        : null;

    private JsonObject DistinctValues(LinkSettings settings) =>
        SettingsJson.Values(distinct, setup.Config with { Link = settings });
}
