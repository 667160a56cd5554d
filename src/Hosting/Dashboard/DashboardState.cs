using System.Text.Json;
using System.Text.Json.Nodes;
using GhcLink.Tx;
using static GhcLink.Hosting.DashboardJson;

namespace GhcLink.Hosting;

/// <summary>What the routes of a link's dashboard read and do.</summary>
internal sealed class DashboardState : IDashboard
{
    /// <summary>However many browsers ask, the state is put together no more often than this.</summary>
    private const long FreshMilliseconds = 50;

    /// <summary>Frames stay open to a click for this many new entries after they leave the table.</summary>
    private const int RememberedFrames = 256;

    private static readonly string[] BerSeries = ["ber", "ber_low", "ber_high", "ber_theory"],
        BlockSeries = ["bler", "bler_low", "bler_high", "target_bler", "decoded_mbps"];

    private readonly Link link;
    private readonly RunConfig config;
    private readonly Action<ScheduledChange> record;
    private readonly LinkProbe probe;
    private readonly LinkSettings initial;
    private readonly Queue<FrameSnapshot> listed = new();
    private readonly Setting[] live;
    private readonly (string Name, Func<double?> Read)[] moreSeries;
    private readonly RecentTrouble lateFrames = new();
    private readonly TheoryCache theory = new(TimeProvider.System);
    private (long Until, byte[] Json) cached;
    private long lastChangeFrame;
    private int changes;

    public DashboardState(
        Link link,
        RunConfig config,
        Action<ScheduledChange> record,
        params (string Name, Func<double?> Read)[] moreSeries
    )
    {
        (this.link, this.config, this.record, initial) = (link, config, record, link.Settings);
        probe = new LinkProbe(ThreadPlan.IsBusy(link.Settings, link.Options), link.Settings.Shape);
        link.ObserveWithNotes(probe.Observe);
        live = SettingsJson.Distinct(SettingTable.For(SettingUse.Live), dopplerInHertz: initial.IsOfdm);
        this.moreSeries = moreSeries;
        History = new RunHistory(
            [.. BerSeries, .. initial.IsCoded ? BlockSeries : [], .. moreSeries.Select(series => series.Name)],
            LiveValues(initial)
        );
    }

    public string Page => "index.html";

    public IReadOnlyList<string> Actions { get; } = ["settings", "pause"];

    public bool EndWasSeen { get; private set; }

    public RunHistory History { get; }

    /// <summary>Adds a command's own fields to the state.</summary>
    public Action<JsonObject>? Extend { get; init; }

    /// <summary>Gives the note on falling behind, or null, for a command that has its own.</summary>
    public Func<string?>? Lateness { get; init; }

    /// <summary>A change starts a new estimate even before its first frame is out.</summary>
    public static SegmentSummary? CurrentSegment(LinkStatus status, LinkSettings settings) =>
        status.Segments is [.., var last] && ReferenceEquals(last.Settings, settings) ? last : null;

    public void Sample()
    {
        (LinkStatus status, LinkSettings settings) = (link.Status, link.Settings);
        lateFrames.Sample(status.LateFrames);
        SegmentSummary? current = CurrentSegment(status, settings);
        (BerEstimate? ber, BlockSummary? blocks) = (current?.Ber, current?.Blocks);
        double? expected = theory.BerIfAffordable(settings, status.Seconds);
        double? target = settings.Mcs == LinkSettings.AutoMcs ? settings.TargetBler : null;
        double?[] ofBlocks = settings.IsCoded
            ? [blocks?.Bler, blocks?.BlerLow, blocks?.BlerHigh, target, blocks?.GoodputMbps]
            : [];
        History.Add(
            status.Seconds,
            [ber?.Ber, ber?.Low, ber?.High, expected, .. ofBlocks, .. moreSeries.Select(each => each.Read())],
            LiveValues(settings)
        );
    }

    public Reply Answer(string[] route, JsonElement sent) =>
        route switch
        {
            ["state"] => new(200, Reply.JsonType, Current()),
            ["settings"] => Reply.Json(new { frame = Change(sent) }),
            ["pause"] => Reply.Json(new { paused = Pause(sent) }),
            ["frames", string number] when long.TryParse(number, out long frame) && Frame(frame) is byte[] found => new(
                200,
                Reply.JsonType,
                found
            ),
            ["frames", _] => Reply.Error(
                404,
                "only frames lately listed as worst are kept; ghclink inspect --frame replays any other"
            ),
            _ => Reply.NotFound,
        };

    private byte[] Current() =>
        Environment.TickCount64 < cached.Until
            ? cached.Json
            : (cached = (Environment.TickCount64 + FreshMilliseconds, Build())).Json;

    private byte[]? Frame(long number)
    {
        if (listed.FirstOrDefault(frame => frame.Metrics.Frame == number) is not FrameSnapshot frame)
        {
            return null;
        }

        JsonObject json = FrameReport.Json(frame);
        json["facts"] = new JsonArray([
            .. FrameReport.Facts(frame).Skip(1).Select(fact => new JsonArray(fact.Label, fact.Value)),
        ]);
        json["symbols"] = ChartJson.Symbols(frame);
        json["antennas"] = frame.Settings.Antennas;
        json["resource_blocks"] = frame.Shape.Points;
        return JsonSerializer.SerializeToUtf8Bytes(json);
    }

    /// <summary>
    /// Changes settings, and returns the first frame that has them. Values that are already in force change nothing,
    /// so the estimate runs on.
    /// </summary>
    public long Change(JsonElement request)
    {
        SettingValues values = ReadChange(request, HasEnded(link.Status.State), changes);

        // A page must not be able to make the tool read files, so the only file it may name is the run's own.
        BadInput.ThrowIf(
            values.TryGetValue("codebook", out SettingValue? codebook)
                && codebook.Text != initial.Codebook
                && !Codebooks.Names.Contains(codebook.Text, StringComparer.OrdinalIgnoreCase),
            "request: codebook",
            $"use one of {string.Join(", ", Codebooks.Names)}"
        );
        ScheduledChange change = Scenario.Change(0, values, config, _ => { });
        LinkSettings before = link.Settings;
        if (JsonNode.DeepEquals(LiveValues(before), LiveValues(SettingChange.Apply(before, change.Apply))))
        {
            LinkStatus status = link.Status;
            return CurrentSegment(status, before)?.FirstFrame
                ?? Math.Max(lastChangeFrame, link.Options.StartFrame + status.Frames);
        }

        change = change with { Frame = link.Change(change.Apply) };
        (cached, changes, lastChangeFrame) = (default, changes + 1, change.Frame);
        record(change);
        return change.Frame;
    }

    private JsonObject LiveValues(LinkSettings settings) => SettingsJson.Values(live, config with { Link = settings });

    private bool Pause(JsonElement request)
    {
        cached = default;
        return link.Paused = JsonFile
            .Members(request, "request", ["paused"])
            .GetValueOrDefault("paused")
            .ValueKind switch
        {
            JsonValueKind.True => true,
            JsonValueKind.False => false,
            _ => throw new InvalidInputException("request", "expected {\"paused\": true} or {\"paused\": false}"),
        };
    }

    private static bool HasEnded(LinkState state) =>
        state is not (LinkState.Ready or LinkState.Running or LinkState.Paused);

    private string? LatenessNote(LinkStatus status) =>
        Lateness is not null ? Lateness()
        : lateFrames.IsRecent ? Describe.Lateness(status)
        : null;

    private byte[] Build()
    {
        (LinkStatus status, LinkSettings settings) = (link.Status, link.Settings);
        (TracePoint[] trace, BandMaps? maps, FrameSnapshot? newest, FrameSnapshot[] worst) = probe.Take();
        Remember(worst);
        EndWasSeen = HasEnded(status.State);
        SegmentSummary? current = CurrentSegment(status, settings);
        var json = new JsonObject
        {
            ["run"] = History.Run,
            ["state"] = JsonNamingPolicy.SnakeCaseLower.ConvertName(status.State.ToString()),
            ["ended"] = EndWasSeen,
            ["link"] = Describe.Link(settings),
            ["notes"] = new JsonArray([
                .. (
                    (string?[])
                        [
                            Describe.ExtraPower(link.Codebook),
                            Describe.NothingToTrack(settings),
                            LatenessNote(status),
                        ]
                )
                    .OfType<string>()
                    .Select(note => (JsonNode)note),
            ]),
            ["config"] = ConfigFile.ToJson(new RunConfig { Link = settings, Run = link.Options }),
            ["codebooks"] = JsonSerializer.SerializeToNode(
                LinkParts
                    .CodebookNames(settings.Antennas)
                    .Prepend(initial.Codebook)
                    .Append(settings.Codebook)
                    .Distinct()
            ),
            ["has_precoder"] = DescribeWaveform.HasPrecoder(settings),
            ["receive_antennas"] = settings.ReceiveAntennas,
            ["entries"] = link.Codebook.Count,
            ["beam_share"] = status.LastFrame?.BeamShare,
            ["frames"] = status.Frames,
            ["late_frames"] = status.LateFrames,
            ["samples"] = status.Samples,
            ["seconds"] = status.Seconds,
            ["sample_snr_db"] = settings.SampleSnrDb,
            ["ber_theory"] = theory.Ber(settings),
            ["stages"] = Stages(status.Stages),
            ["worst"] = new JsonArray([.. worst.Select(frame => FrameReport.Row(frame.Metrics))]),
            ["symbols"] = newest is null ? null : ChartJson.Symbols(newest),
            ["trace"] = ChartJson.Trace(trace, settings.Antennas),
        };
        LinkJson.AddBer(json, current?.Ber ?? default);
        if (maps is not null)
        {
            json["band"] = ChartJson.Band(settings, maps, probe.Received);
        }

        if (settings.IsCoded)
        {
            LinkJson.AddBlocks(json, current?.Blocks)["mcs_rows"] = Coding.Mcs.Table(settings.McsTable).Count;
            ChartJson.AddBlocks(json["trace"]!, trace);
        }

        Extend?.Invoke(json);
        return JsonSerializer.SerializeToUtf8Bytes(json);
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
