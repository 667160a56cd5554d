namespace GhcLink.Hosting;

/// <summary>
/// What a run, or one part of it, reports. Its <c>--json</c>, its telemetry and its page are all made from this table.
/// Rows are added before the run; any thread may then read it.
/// </summary>
/// <param name="tags">Those of its telemetry.</param>
internal class ReadingTable(params KeyValuePair<string, object?>[] tags)
{
    private readonly Lock gate = new();
    private readonly List<Reading> rows = [];
    private readonly List<ReadingTable> parts = [];
    private readonly List<Action<JsonObject, Outlets>> writers = [];

    public KeyValuePair<string, object?>[] Tags => tags;

    /// <summary>Called before each reading of the table, to take a snapshot that its rows share.</summary>
    public Action? Refresh { get; set; }

    /// <summary>The rows for telemetry, here and in the parts, each with a way to read it and all its tags.</summary>
    public IEnumerable<Reading> Instruments =>
        rows.Where(row => row.Outlets.HasFlag(Outlets.Telemetry))
            .Select(row => row with { Read = () => Fresh(row.Read), Tags = [.. tags, .. row.Tags] })
            .Concat(parts.SelectMany(part => part.Instruments));

    public void Add(Reading row)
    {
        rows.Add(row);
        Fields(json => json[row.Name] = row.Value, row.Outlets);
    }

    /// <summary>A number that only grows.</summary>
    public void Count(
        string name,
        string unit,
        string help,
        Func<long> read,
        Outlets to = Outlets.All,
        string? metric = null
    ) => Add(new(name, unit, help, () => read(), to) { Kind = InstrumentKind.Counter, Metric = metric });

    public void Gauge(
        string name,
        string unit,
        string help,
        Func<JsonNode?> read,
        Outlets to = Outlets.All,
        string? metric = null
    ) => Add(new(name, unit, help, read, to) { Metric = metric });

    /// <summary>Anything that is only for JSON.</summary>
    public void Field(string name, Func<JsonNode?> read, Outlets to = Outlets.Json, string? help = null) =>
        Add(new(name, null, help, read, to));

    /// <summary>Several fields that are written together.</summary>
    public void Fields(Action<JsonObject> write, Outlets to) =>
        writers.Add((json, outlet) => (to.HasFlag(outlet) ? write : null)?.Invoke(json));

    public void Part(string name, ReadingTable part)
    {
        parts.Add(part);
        writers.Add((json, outlet) => json[name] = part.ToJson(outlet));
    }

    public void Parts(string name, ReadingTable[] list)
    {
        parts.AddRange(list);
        writers.Add((json, outlet) => json[name] = new JsonArray([.. list.Select(part => part.ToJson(outlet))]));
    }

    public JsonObject ToJson(Outlets outlet) =>
        Fresh(() =>
        {
            JsonObject json = [];
            writers.ForEach(write => write(json, outlet));
            return json;
        });

    /// <summary>Which fields a page is to list, and how to label them.</summary>
    public JsonArray Legend() =>
        [
            .. rows.Where(row => row.Outlets.HasFlag(Outlets.Page) && row.Help is not null)
                .Select(row => new JsonObject
                {
                    ["name"] = row.Name,
                    ["label"] = row.Label.Replace('_', ' '),
                    ["unit"] = row.Unit,
                    ["help"] = row.Help,
                }),
        ];

    private T Fresh<T>(Func<T> read)
    {
        lock (gate)
        {
            Refresh?.Invoke();
            return read();
        }
    }
}
