namespace GhcLink.Hosting;

/// <summary>A list of changes of settings, each at a <c>frame</c> or a link <c>time</c>.</summary>
internal sealed class Scenario(JsonElement changes, string path)
{
    public const int Version = 1;
    public const int MaxChanges = 100_000;

    private static readonly string[] OwnKeys = ["frame", "time", "live"];

    private static readonly string[] Keys = [.. OwnKeys, .. SettingTable.All.Select(setting => setting.Name)];

    private static readonly string[] Live = [.. SettingTable.For(SettingUse.Live).Select(setting => setting.Name)];

    private string[] leftOut = [];

    /// <summary>
    /// Reads an object with <c>changes</c>, or the bare list. Only here is their number limited, since a stored run
    /// holds its live changes besides.
    /// </summary>
    public static Scenario Read(string path)
    {
        JsonElement root = JsonFile.Read(path);
        JsonFile.CheckVersion(root, path, Version);
        JsonElement list =
            root.ValueKind == JsonValueKind.Array ? root
            : JsonFile.Members(root, path, ["version", "changes"]).TryGetValue("changes", out JsonElement member)
                ? member
            : throw new InvalidInputException(
                path,
                "has no 'changes'; expected {\"changes\": [{\"frame\": 1000, \"snr\": 10}]}"
            );
        int count = JsonFile.Items(list, $"{path}: changes").Length;
        BadInput.ThrowIf(count > MaxChanges, path, $"has {count} changes, and the limit is {MaxChanges}");
        return new Scenario(list, path);
    }

    /// <summary>Refuses another live change in a run that has taken so many.</summary>
    public static void CheckRoom(int changes) =>
        BadInput.ThrowIf(changes >= MaxChanges, "request", $"a run takes at most {MaxChanges} changes");

    /// <summary>Whether a change was live matters only after a lead-in, so only a late start records it.</summary>
    public static JsonArray ToJson(RunConfig config) =>
        [
            .. config.Changes.Select(change =>
            {
                var json = new JsonObject { ["frame"] = change.Frame };
                change.Values.WriteTo(json);
                if (config.Run.StartFrame > 0)
                {
                    json["live"] = change.IsLive ?? false;
                }

                return json;
            }),
        ];

    /// <summary>The change that some values make to whatever settings are then in force.</summary>
    public static ScheduledChange Change(long frame, SettingValues values, RunConfig config, Action<string> warn)
    {
        if (values.FirstOrDefault(value => !Live.Contains(value.Key)).Value is SettingValue wrong)
        {
            throw new InvalidInputException(
                wrong.Place,
                $"cannot change during a run; these can: {string.Join(", ", Live)}"
            );
        }

        if (config.Link.IsCoded && values.TryGetValue("qam", out SettingValue? qam))
        {
            throw new InvalidInputException(qam.Place, "is set by the MCS in a coded link; change mcs instead");
        }

        if (
            config.Link.IsCoded
            && values.GetValueOrDefault("mcs") is { } mcs
            && mcs.Text.Trim().Equals("off", StringComparison.OrdinalIgnoreCase)
        )
        {
            throw new InvalidInputException(mcs.Place, SettingChange.CodingIsFixed);
        }

        Func<RunConfig, RunConfig> edit = values.Parse(warn, config.Files);
        return new ScheduledChange(frame, values, settings => edit(config with { Link = settings }).Link);
    }

    /// <summary>What each change says, its frame or time included.</summary>
    public IEnumerable<SettingValues> Values() => Items().Select(item => item.Values);

    /// <summary>Leaves out, with a warning, the settings that a command does not have.</summary>
    public Scenario Only(IReadOnlySet<string> names, Action<string> warn)
    {
        string[] others = [.. Values().SelectMany(values => values.Keys).Except([.. names, .. OwnKeys])];
        if (others.Length > 0)
        {
            warn($"{path}: changes of these settings do not apply here, and are left out: {string.Join(", ", others)}");
        }

        return new Scenario(changes, path) { leftOut = others };
    }

    /// <summary>Checks every change against the settings that it will meet, so that none can fail in the run.</summary>
    public RunConfig AddTo(RunConfig config, Action<string> warn, long lastFrame = long.MaxValue)
    {
        var ordered = Items()
            .Select(item => Parse(item.Values, item.Place, config))
            .Where(each => each.Frame <= lastFrame)
            .Select(each =>
                (Change: Change(each.Frame, each.Values, config, warn) with { IsLive = each.IsLive }, each.Place)
            )
            .OrderBy(each => each.Change.Frame)
            .ToList();
        LinkSettings settings = config.Link;
        HashSet<string> inputs = [.. config.Inputs];
        foreach ((ScheduledChange change, string place) in ordered)
        {
            try
            {
                settings = SettingChange.Apply(settings, change.Apply, config.Rules);
            }
            catch (InvalidInputException error) when (!error.Place.StartsWith(place, StringComparison.Ordinal))
            {
                throw new InvalidInputException(place, error.ToolMessage, error);
            }

            if (settings.CustomCodebook is not null)
            {
                inputs.Add(settings.Codebook);
            }
        }

        return config with
        {
            Changes = [.. ordered.Select(each => each.Change)],
            Inputs = [.. inputs],
        };
    }

    private IEnumerable<(SettingValues Values, string Place)> Items()
    {
        string? folder = Path.GetDirectoryName(Path.GetFullPath(path));
        return from each in JsonFile.Items(changes, $"{path}: changes").Index()
               let place = $"{path}: change {each.Index + 1}"
               let members = JsonFile.Members(each.Item, place, Keys).Where(member => !leftOut.Contains(member.Key))
               select (SettingValues.From(members, place, folder), place);
    }

    private static (long Frame, bool? IsLive, SettingValues Values, string Place) Parse(
        SettingValues values,
        string place,
        RunConfig config
    )
    {
        values.Remove("frame", out SettingValue? frame);
        values.Remove("time", out SettingValue? time);
        BadInput.ThrowIf(frame is null == time is null, place, "needs either 'frame' or 'time'");

        // The first frame that starts at or after the time, with rounding in its favour.
        double at = frame is not null
            ? Quantity.At(frame.Place, frame.Text, Quantity.Int64)
            : Math.Ceiling(Quantity.At(time!.Place, time.Text, Quantity.Seconds) / config.FrameSeconds * (1 - 1e-12));
        BadInput.ThrowIfOutside((frame ?? time)!.Place, at, 0, SettingTable.MaxFrame);
        bool? isLive = values.Remove("live", out SettingValue? live)
            ? Quantity.At(live.Place, live.Text, Quantity.Boolean)
            : null;
        return ((long)at, isLive, values, place);
    }
}
