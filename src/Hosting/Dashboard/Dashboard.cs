using System.Diagnostics;

namespace GhcLink.Hosting;

/// <summary>
/// A run's page and routes. The state is the run's table of readings; the run adds the rest when it is asked to
/// <see cref="RunReadings.Serve"/>. The server makes its calls one at a time, and none of them waits for a sample.
/// </summary>
internal sealed class Dashboard
{
    /// <summary>However many browsers ask, the state is put together no more often than this.</summary>
    private const long FreshMilliseconds = 50;

    private readonly RunReadings readings;
    private readonly List<(Func<string?> Text, Func<long>? Count, RecentTrouble Trouble)> banners = [];
    private (long Until, LinkState State, Reply? Reply) cached;

    /// <param name="readings">The run's.</param>
    /// <param name="stop">Asks the run to stop.</param>
    public Dashboard(RunReadings readings, Action stop)
    {
        var clock = Stopwatch.StartNew();
        this.readings = readings;
        Seconds = () => clock.Elapsed.TotalSeconds;
        Actions["stop"] = request =>
        {
            BadInput.ThrowIf(
                request.ValueKind != JsonValueKind.Object || request.GetPropertyCount() > 0,
                "request",
                "expected {}"
            );
            RefuseIfEnded();
            stop();
            return Accepted;
        };
        readings.Serve(this);
        History = new RunHistory([.. Series.Select(series => series.Name)], Settings?.Invoke());
    }

    public static Reply Accepted { get; } = Reply.Json(new JsonObject { ["accepted"] = true });

    /// <summary>The file that is served at the root.</summary>
    public string Page { get; set; } = "samples.html";

    /// <summary>The run's time, for the history.</summary>
    public Func<double> Seconds { get; set; }

    /// <summary>The live settings by name, whose changes the history marks.</summary>
    public Func<JsonObject>? Settings { get; set; }

    /// <summary>The routes that change something, and so take a POST.</summary>
    public Dictionary<string, Func<JsonElement, Reply>> Actions { get; } = [];

    /// <summary>The routes that are followed by a key, as in <c>frames/12</c>.</summary>
    public Dictionary<string, Func<string, Reply>> Lookups { get; } = [];

    /// <summary>The values of a point of the history.</summary>
    public List<(string Name, Func<double?> Read)> Series { get; } = [];

    /// <summary>Called before the series are read, to measure what they share.</summary>
    public Action? Measure { get; set; }

    public RunHistory History { get; }

    /// <summary>Whether the state that was last given says that the run is over.</summary>
    public bool HasToldEnd { get; private set; }

    /// <summary>Why the run failed. It is set before <see cref="RunReadings.Outcome"/>.</summary>
    public string? Failure { get; set; }

    /// <summary>Shows a note whenever it has a text. With a count, it does so only if that has grown lately.</summary>
    public void Banner(Func<string?> text, Func<long>? count = null) => banners.Add((text, count, new RecentTrouble()));

    /// <summary>The settings that a request changes. It may also have the <paramref name="otherKeys"/>.</summary>
    public SettingValues ReadChange(JsonElement request, string place = "request", params string[] otherKeys)
    {
        Dictionary<string, JsonElement> members = JsonFile.Members(
            request,
            "request",
            [.. otherKeys, .. SettingTable.All.Select(setting => setting.Name)]
        );
        var values = SettingValues.From(members.ExceptBy(otherKeys, member => member.Key), place, folder: null);
        BadInput.ThrowIf(values.Count == 0, "request", "changes nothing; send a form such as {\"snr\": 12}");
        RefuseIfEnded();
        return values;
    }

    /// <summary>Adds a point to the history, and looks for trouble, whether or not a page is open.</summary>
    public void Sample()
    {
        Measure?.Invoke();
        banners.ForEach(banner => banner.Trouble.Sample(banner.Count?.Invoke() ?? 0));
        History.Add(Seconds(), [.. Series.Select(series => series.Read())], Settings?.Invoke());
    }

    /// <summary>Answers the path after <c>/api</c>. Only an action is <paramref name="sent"/> anything.</summary>
    public Reply Answer(string[] route, JsonElement sent)
    {
        switch (route)
        {
            case ["state"]:
                return State();
            case ["history", .. { Length: < 2 } first]:
                return long.TryParse(first.FirstOrDefault("0"), out long number) && number >= 0
                    ? new(200, Reply.JsonType, History.From(number))
                    : Reply.Error(400, "expected the number of a point: 0, or the 'next' of an earlier reply");
            case [string name] when Actions.TryGetValue(name, out Func<JsonElement, Reply>? act):
                cached = default;
                return act(sent);
            case [string name, string key] when Lookups.TryGetValue(name, out Func<string, Reply>? find):
                return find(key);
            default:
                return Reply.NotFound;
        }
    }

    private static bool HasEnded(LinkState state) =>
        state is not (LinkState.Ready or LinkState.Running or LinkState.Paused);

    private void RefuseIfEnded() => BadInput.ThrowIf(HasEnded(readings.State), "request", "the run has ended");

    /// <summary>A run is over only once its command has closed the outputs, which can still fail.</summary>
    private LinkState HostedState() =>
        (readings.Outcome, readings.State) switch
        {
            (LinkState.Failed, _) => LinkState.Failed,
            (LinkState.Running, var state) when HasEnded(state) => LinkState.Running,
            (_, var state) => state,
        };

    private Reply State()
    {
        // The state is read first, so that a run which it calls ended has its last figures.
        LinkState state = HostedState();
        if (Environment.TickCount64 >= cached.Until || state != cached.State)
        {
            JsonObject json = readings.ToJson(Outlets.Page);
            json["run"] = History.Run;
            json["state"] = JsonNamingPolicy.SnakeCaseLower.ConvertName(state.ToString());
            json["ended"] = HasToldEnd = HasEnded(state);
            json["error"] = state == LinkState.Failed ? Failure : null;
            json["units"] = SettingsJson.Units();
            json["seconds"] ??= Seconds();
            json["readings"] = readings.Legend();
            json["notes"] = JsonSerializer.SerializeToNode(
                banners
                    .Where(each => each.Count is null || each.Trouble.IsRecent)
                    .Select(each => each.Text())
                    .OfType<string>()
            );
            cached = (Environment.TickCount64 + FreshMilliseconds, state, Reply.Json(json));
        }

        return cached.Reply!;
    }
}
