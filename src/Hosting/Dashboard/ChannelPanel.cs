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

    private volatile PathsSeen? seen;
    private volatile bool wantsGains = true;

    /// <summary>For the thread that processes, after each block.</summary>
    public void Observe(SampleBlock block, int sender = 0, int receiver = 0)
    {
        input.Observe(block.Inputs[sender], block.InputCount);
        output.Observe(block.Outputs[receiver], block.OutputCount);
        if (wantsGains)
        {
            wantsGains = false;
            seen = SeePaths();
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

    private PathsSeen SeePaths()
    {
        WidebandChannel now = channel.Channel;
        (int inputs, int outputs) = (channel.Setup.Inputs, channel.Setup.Outputs);
        DelayProfile? mean = channel.Setup.Model.MeanProfile;
        double Power(int path) =>
            Each(inputs * outputs, link => now.Gain(path, link % inputs, link / inputs).Power()).Average();
        int[] paths =
        [
            .. Enumerable.Range(0, channel.Setup.Model.PathCount).Where(path => mean is not null || Power(path) > 0),
        ];
        double[] Between(int from, int to) =>
            Array.ConvertAll(paths, path => Decibels.FromPower(now.Gain(path, from, to).Power()));
        return new(
            mean
                ?? new DelayProfile(
                    "",
                    paths
                        .Select(path => new ChannelPath(
                            now.Delay(path),
                            Math.Max(-300, Decibels.FromPower(Power(path)))
                        ))
                        .DefaultIfEmpty(new(0, 0))
                ),
            mean is null ? Decibels.FromPower(paths.Sum(Power)) : null,
            Each(outputs, to => Each(inputs, from => Between(from, to)))
        );
    }

    private JsonObject Values(Setting[] settings, ChannelSettings values) =>
        SettingsJson.Values(settings, channel.Setup.With(values));

    private void Write(JsonObject json)
    {
        PathsSeen? paths = seen;
        DelayProfile profile = paths?.Profile ?? channel.Setup.Model.MeanProfile ?? DelayProfile.Flat;
        double totalDb = paths?.TotalDb ?? channel.Settings.Impairments.GainDb;
        json["channel"] = Description();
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
                profile.Powers.Select(power => Decibels.FromPower(power) + totalDb)
            ),
            ["now"] = paths is null ? null : new JsonArray([.. paths.GainsDb.Select(Rows)]),
        };
        json["spectrum"] = (input.SpectraJson(), output.SpectraJson()) is (JsonArray sent, JsonArray heard)
            ? new JsonObject { ["first_sample"] = output.FirstSample, ["input"] = sent, ["output"] = heard }
            : null;
        wantsGains = true;
    }

    private string Description()
    {
        ChannelSetup setup = channel.Setup;
        string?[] parts =
        [
            setup.Config.Run.Name,
            $"{setup.Inputs}x{setup.Outputs} channel",
            $"{(setup.Model is RayFile ? "rays of" : "profile")} {Path.GetFileName(setup.Model.Name)}",
            setup.Settings.ChannelTrace is string trace ? $"trace {Path.GetFileName(trace)}"
            : setup.Model is not DelayProfile ? null
            : setup.Settings.Fading == FadingKind.None ? "no fading"
            : $"{Quantity.Spell(setup.Settings.Fading)} fading",
            setup.SampleRate is double rate ? $"{rate:#,0.###} samples/s" : "sample rate unknown",
        ];
        return string.Join(", ", parts.OfType<string>().Select(part => Wording.Printable(part)));
    }

    /// <summary>The paths at one moment.</summary>
    /// <param name="Profile">
    /// The model's own, or else the paths now present, with their means over the antennas.
    /// </param>
    /// <param name="TotalDb">In the second case, their power together.</param>
    /// <param name="GainsDb">By output, input and path.</param>
    private sealed record PathsSeen(DelayProfile Profile, double? TotalDb, double[][][] GainsDb);
}
