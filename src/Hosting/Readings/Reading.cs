namespace GhcLink.Hosting;

/// <summary>Where a reading is given.</summary>
[Flags]
internal enum Outlets
{
    /// <summary>What <c>--json</c> prints at the end.</summary>
    Summary = 1,

    /// <summary>The dashboard's <c>/api/state</c>.</summary>
    Page = 2,
    Telemetry = 4,
    Json = Summary | Page,
    Live = Page | Telemetry,
    All = Summary | Live,
}

/// <summary>The OpenTelemetry instrument that a reading becomes.</summary>
internal enum InstrumentKind
{
    /// <summary>A number, a flag, or a list with a number for each antenna.</summary>
    Gauge,
    IntegerGauge,
    Counter,
    UpDownCounter,
}

/// <summary>One row of a <see cref="ReadingTable"/>.</summary>
/// <param name="Name">Its JSON field.</param>
/// <param name="Unit">As OpenTelemetry spells it.</param>
/// <param name="Help">What it means. A page lists the readings that have one.</param>
/// <param name="Read">Gives its value now; null if it has none.</param>
/// <param name="Outlets">Where it is given.</param>
internal sealed record Reading(string Name, string? Unit, string? Help, Func<JsonNode?> Read, Outlets Outlets)
{
    private static readonly string[] UnitSuffixes = ["db", "hz", "ppm", "s"];

    public InstrumentKind Kind { get; init; }

    /// <summary>The end of its instrument's name. Unless it is set, that is the name less a unit.</summary>
    public string? Metric
    {
        get => field ?? Label;
        init;
    }

    /// <summary>Tells apart the readings of one table that share an instrument.</summary>
    public KeyValuePair<string, object?>[] Tags { get; init; } = [];

    public string Label =>
        Name.LastIndexOf('_') is > 0 and int end && UnitSuffixes.Contains(Name[(end + 1)..]) ? Name[..end] : Name;

    /// <summary>JSON has no infinity, so a number that is not finite is null.</summary>
    public JsonNode? Value =>
        Read() is var value && value is JsonValue one && one.TryGetValue(out double number) && !double.IsFinite(number)
            ? null
            : value;
}
