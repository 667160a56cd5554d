using GhcLink.Tx;

namespace GhcLink.Hosting;

/// <summary>A link as a page shows, changes and pauses it.</summary>
/// <param name="link">It must not have started.</param>
/// <param name="config">What it was made from.</param>
/// <param name="record">Told of each change that the page makes.</param>
internal sealed class LinkPanel(Link link, RunConfig config, Action<ScheduledChange> record)
{
    /// <summary>Frames stay open to a click for this many new entries after they leave the table.</summary>
    private const int RememberedFrames = 256;

    private readonly LinkSettings initial = link.Settings;
    private readonly LinkProbe probe = new(ThreadPlan.IsBusy(link.Settings, link.Options), link.Settings.Shape);
    private readonly Setting[] live = SettingsJson.Distinct(
        SettingTable.For(SettingUse.Live),
        dopplerInHertz: link.Settings.IsOfdm
    );
    private readonly Queue<FrameSnapshot> listed = new();
    private readonly TheoryCache theory = new(TimeProvider.System);
    private long lastChangeFrame;
    private int changes;

    /// <summary>Told when the page pauses or resumes the link.</summary>
    public Action<bool>? Paused { get; init; }

    /// <summary>A change starts a new estimate even before its first frame is out.</summary>
    public static SegmentSummary? CurrentSegment(LinkStatus status, LinkSettings settings) =>
        status.Segments is [.., var last] && ReferenceEquals(last.Settings, settings) ? last : null;

    public void Show(ReadingTable table, Dashboard page)
    {
        link.ObserveWithNotes(probe.Observe);
        table.Fields(Write, Outlets.Page);
        page.Page = "index.html";
        page.Seconds = () => link.Seconds;
        page.Settings = () => LiveValues(link.Settings);
        page.Actions["settings"] = request => Reply.Json(new { frame = Change(page.ReadChange(request)) });
        page.Actions["pause"] = request => Reply.Json(new { paused = Pause(request) });
        page.Lookups["frames"] = Frame;
        page.Banner(() => Describe.ExtraPower(link.Codebook));
        page.Banner(() => Describe.NothingToTrack(link.Settings));

        SegmentSummary? current = null;
        page.Measure += () => current = CurrentSegment(link.Status, link.Settings);
        page.Series.AddRange(
            ("ber", () => current?.Ber.Ber),
            ("ber_low", () => current?.Ber.Low),
            ("ber_high", () => current?.Ber.High),
            ("ber_theory", () => theory.BerIfAffordable(link.Settings, link.Seconds))
        );
        if (initial.IsCoded)
        {
            page.Series.AddRange(
                ("bler", () => current?.Blocks?.Bler),
                ("bler_low", () => current?.Blocks?.BlerLow),
                ("bler_high", () => current?.Blocks?.BlerHigh),
                ("target_bler", () => link.Settings is { Mcs: LinkSettings.AutoMcs } auto ? auto.TargetBler : null),
                ("decoded_mbps", () => current?.Blocks?.GoodputMbps)
            );
        }
    }

    private Reply Frame(string number)
    {
        if (listed.FirstOrDefault(frame => $"{frame.Metrics.Frame}" == number) is not FrameSnapshot frame)
        {
            return Reply.Error(
                404,
                "only frames lately listed as worst are kept; ghclink inspect --frame replays any other"
            );
        }

        JsonObject json = FrameReport.Json(frame);
        json["facts"] = new JsonArray([
            .. FrameReport.Facts(frame).Skip(1).Select(fact => new JsonArray(fact.Label, fact.Value)),
        ]);
        json["symbols"] = ChartJson.Symbols(frame);
        json["antennas"] = frame.Settings.Antennas;
        json["resource_blocks"] = frame.Shape.Points;
        return Reply.Json(json);
    }

    /// <summary>
    /// Changes settings, and returns the first frame that has them. Values that are already in force change nothing,
    /// so the estimate runs on.
    /// </summary>
    private long Change(SettingValues values)
    {
        // A page must not be able to make the tool read files, so the only file it may name is the run's own.
        BadInput.ThrowIf(
            values.TryGetValue("codebook", out SettingValue? codebook)
                && codebook.Text != initial.Codebook
                && !Codebooks.Names.Contains(codebook.Text, StringComparer.OrdinalIgnoreCase),
            "request: codebook",
            $"use one of {string.Join(", ", Codebooks.Names)}"
        );

        // That file's warnings were given at the start.
        ScheduledChange change = Scenario.Change(0, values, config, warn: _ => { });
        LinkSettings before = link.Settings;
        if (JsonNode.DeepEquals(LiveValues(before), LiveValues(SettingChange.Apply(before, change.Apply))))
        {
            LinkStatus status = link.Status;
            return CurrentSegment(status, before)?.FirstFrame
                ?? Math.Max(lastChangeFrame, link.Options.StartFrame + status.Frames);
        }

        Scenario.CheckRoom(changes++);
        change = change with { Frame = link.Change(change.Apply) };
        lastChangeFrame = change.Frame;
        record(change);
        return change.Frame;
    }

    private JsonObject LiveValues(LinkSettings settings) => SettingsJson.Values(live, config with { Link = settings });

    private bool Pause(JsonElement request)
    {
        JsonValueKind paused = JsonFile.Members(request, "request", ["paused"]).GetValueOrDefault("paused").ValueKind;
        BadInput.ThrowIf(
            paused is not (JsonValueKind.True or JsonValueKind.False),
            "request",
            "expected {\"paused\": true} or {\"paused\": false}"
        );
        link.Paused = paused == JsonValueKind.True;
        Paused?.Invoke(link.Paused);
        return link.Paused;
    }

    private void Write(JsonObject json)
    {
        LinkStatus status = link.Status;
        LinkSettings settings = link.Settings;
        (TracePoint[] trace, BandMaps? maps, FrameSnapshot? newest, FrameSnapshot[] worst) = probe.Take();
        Remember(worst);
        SegmentSummary? current = CurrentSegment(status, settings);
        IEnumerable<string> codebooks = settings
            .SpatialRecipe.Fitting(settings)
            .Prepend(initial.Codebook)
            .Append(settings.Codebook);
        json["link"] = Describe.Link(settings);
        json["config"] = ConfigFile.ToJson(new RunConfig { Link = settings, Run = link.Options });
        json["codebooks"] = JsonSerializer.SerializeToNode(codebooks.Distinct());
        json["has_precoder"] = DescribeWaveform.HasPrecoder(settings);
        json["receive_antennas"] = settings.ReceiveAntennas;
        json["entries"] = link.Codebook.Count;
        json["beam_share"] = status.LastFrame?.BeamShare;
        json["frames"] = status.Frames;
        json["late_frames"] = status.LateFrames;
        json["samples"] = status.Samples;
        json["seconds"] = status.Seconds;
        json["sample_snr_db"] = settings.SampleSnrDb;
        json["ber_theory"] = theory.Ber(settings);
        json["stages"] = DashboardJson.Stages(status.Stages);
        json["worst"] = new JsonArray([.. worst.Select(frame => FrameReport.Row(frame.Metrics))]);
        json["symbols"] = newest is null ? null : ChartJson.Symbols(newest);
        json["trace"] = ChartJson.Trace(trace, settings.Antennas);
        json["trace"]!["codebook"] = ChartJson.Codebook(trace);
        LinkJson.AddBer(json, current?.Ber ?? default);
        if (maps is not null)
        {
            bool tracks = (trace is [.., var last] ? last.Segment.Settings : settings).Tracks;
            json["band"] = ChartJson.Band(settings, maps, tracks, probe.Received);
        }

        if (newest is not null && ChartJson.Angles(newest) is JsonObject angles)
        {
            json["angles"] = angles;
        }

        if (settings.ChannelModel?.OwnDopplerHz is not null)
        {
            json["own_doppler"] = true;
        }
        else if (settings.ChannelGroup.CarrierHz is not null)
        {
            Setting[] units = [.. SettingTable.All.Where(setting => setting.Name is "doppler" or "speed")];
            json["motion"] = SettingsJson.Values(units, config with { Link = settings });
        }

        if (settings.Layers is not null)
        {
            json["most_layers"] = Math.Min(settings.Antennas, settings.ReceiveAntennas);
            json["trace"]!["layers"] = JsonSerializer.SerializeToNode(Array.ConvertAll(trace, point => point.Layers));
        }

        if (settings.IsCoded)
        {
            LinkJson.AddBlocks(json, current?.Blocks)["mcs_rows"] = Coding.Mcs.Table(settings.McsTable).Count;
            ChartJson.AddBlocks(json["trace"]!, trace);
        }
    }

    private void Remember(FrameSnapshot[] frames)
    {
        foreach (FrameSnapshot frame in frames.Where(frame => !listed.Contains(frame)))
        {
            listed.Enqueue(frame);
            if (listed.Count > RememberedFrames)
            {
                listed.Dequeue();
            }
        }
    }
}
