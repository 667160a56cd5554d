using GhcLink.Channel;
using static GhcLink.Hosting.DashboardJson;

namespace GhcLink.Hosting;

/// <summary>A channel, or a broker's route, as a page shows and changes it: its settings, paths and signals.</summary>
internal sealed class ChannelPanel(LiveChannel channel)
{
    private readonly Setting[] live = [.. channel.Changeable];
    private readonly Setting[] distinct = SettingsJson.Distinct(
        channel.Changeable,
        dopplerInHertz: channel.Setup.SampleRate is not null
    );
    private readonly SignalProbe input = new(channel.Setup.Inputs);
    private readonly SignalProbe output = new(channel.Setup.Outputs);

    /// <summary>The paths' gains in decibels: by output, input and path.</summary>
    private volatile double[][][]? gainsDb;
    private volatile bool wantsGains = true;

    /// <summary>For the thread that processes, after each block.</summary>
    public void Observe(SampleBlock block, int sender = 0, int receiver = 0)
    {
        input.Observe(block.Inputs[sender], block.InputCount);
        output.Observe(block.Outputs[receiver], block.OutputCount);
        if (wantsGains)
        {
            wantsGains = false;
            gainsDb = GainsDb();
        }
    }

    /// <inheritdoc cref="SignalProbe.ShowPower"/>
    public void Show(ReadingTable table, Dashboard page, string prefix = "")
    {
        input.ShowPower(table, page, "input", prefix);
        output.ShowPower(table, page, "output", prefix);
        table.Fields(Write, Outlets.Page);
    }

    /// <summary>The values in force, with none given twice in different units.</summary>
    public JsonObject Settings() => Values(distinct, channel.Settings);

    /// <summary>The change that some values make; null if they are already in force, or about to be.</summary>
    public ScheduledChange? Check(SettingValues values)
    {
        ScheduledChange change = channel.Parse(values);
        ChannelSettings before = channel.Upcoming;
        return JsonNode.DeepEquals(
            Values(distinct, before),
            Values(distinct, channel.After(before, change))
        )
            ? null
            : change;
    }

    private static T[] Each<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];

    private double[][][] GainsDb()
    {
        WidebandSettings settings = channel.Channel.Settings;
        double[] Between(int from, int to) =>
            Each(settings.Profile.Paths.Count, path =>
                Decibels.FromPower(channel.Channel.Gain(path, from, to).Power())
            );
        return Each(settings.Outputs, to => Each(settings.Inputs, from => Between(from, to)));
    }

    private JsonObject Values(Setting[] settings, ChannelSettings values) =>
        SettingsJson.Values(settings, channel.Setup.With(values));

    private void Write(JsonObject json)
    {
        DelayProfile profile = channel.Channel.Settings.Profile;
        json["channel"] = Description(profile);
        json["change_waits"] = channel.Unapplied > 0;
        json["settings"] = Values(live, channel.Settings);
        json["next_settings"] = Values(live, channel.Upcoming);
        json["help"] = new JsonObject(live.Select(each => KeyValuePair.Create(each.Name, (JsonNode?)each.Help)));
        json["inputs"] = channel.Setup.Inputs;
        json["outputs"] = channel.Setup.Outputs;
        json["paths"] = new JsonObject
        {
            ["delay_s"] = Numbers(profile.Paths.Select(path => path.DelaySeconds)),
            ["rms_delay_s"] = profile.RmsDelaySeconds,
            ["mean"] = Hundredths(
                profile.Powers.Select(power => Decibels.FromPower(power) + channel.Settings.Impairments.GainDb)
            ),
            ["now"] = gainsDb is { } gains ? new JsonArray([.. gains.Select(Rows)]) : null,
        };
        json["spectrum"] = (input.SpectraJson(), output.SpectraJson()) is (JsonArray sent, JsonArray heard)
            ? new JsonObject { ["first_sample"] = output.FirstSample, ["input"] = sent, ["output"] = heard }
            : null;
        wantsGains = true;
    }

    private string Description(DelayProfile profile)
    {
        ChannelSetup setup = channel.Setup;
        string?[] parts =
        [
            setup.Config.Run.Name,
            $"{setup.Inputs}x{setup.Outputs} channel",
            $"profile {Path.GetFileName(profile.Name)}",
            setup.Settings.ChannelTrace is string trace ? $"trace {Path.GetFileName(trace)}"
            : setup.Settings.Fading == FadingKind.None ? "no fading"
            : $"{Quantity.Spell(setup.Settings.Fading)} fading",
            setup.SampleRate is double rate ? $"{rate:#,0.###} samples/s" : "sample rate unknown",
        ];
        return string.Join(", ", parts.OfType<string>().Select(part => Wording.Printable(part)));
    }
}
