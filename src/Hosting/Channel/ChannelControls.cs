using System.Text.Json;
using System.Text.Json.Nodes;

namespace GhcLink.Hosting;

/// <summary>
/// The settings of a channel, or of a broker's route, as a page shows and changes them. Calls must come one at a time.
/// </summary>
internal sealed class ChannelControls(LiveChannel channel)
{
    private readonly Setting[] live = [.. channel.Changeable];
    private readonly Setting[] distinct = SettingsJson.Distinct(
        channel.Changeable,
        dopplerInHertz: channel.Setup.SampleRate is not null
    );
    private int changes;

    /// <summary>Whether a change still waits for the start of a frame, as when the input has stalled.</summary>
    public bool ChangeWaits => Unapplied > 0;

    /// <inheritdoc cref="LiveChannel.Unapplied"/>
    public int Unapplied => channel.Unapplied;

    public JsonObject Help() => new(live.Select(each => KeyValuePair.Create(each.Name, (JsonNode?)each.Help)));

    public JsonObject Values() => Values(live, channel.Settings);

    /// <summary>The values in force, with none given twice in different units.</summary>
    public JsonObject DistinctValues() => Values(distinct, channel.Settings);

    /// <summary>Values that are already in force, or about to be, are neither applied nor recorded.</summary>
    public void Change(JsonElement request, bool ended)
    {
        ScheduledChange change = channel.Parse(DashboardJson.ReadChange(request, ended, changes));
        LinkSettings before = channel.Upcoming;
        if (!JsonNode.DeepEquals(Values(distinct, before), Values(distinct, change.Apply(before))))
        {
            channel.Change(change);
            changes++;
        }
    }

    private JsonObject Values(Setting[] settings, LinkSettings values) =>
        SettingsJson.Values(settings, channel.Setup.Config with { Link = values });
}
