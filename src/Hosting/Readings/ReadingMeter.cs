using System.Diagnostics.Metrics;
using System.Globalization;

namespace GhcLink.Hosting;

/// <summary>
/// Publishes a table on the <see cref="Link.MeterName"/> meter. Values are read when they are collected, so counts are
/// exact even while the input stalls.
/// </summary>
internal static class ReadingMeter
{
    public static Meter Start(RunReadings readings)
    {
        var meter = new Meter(Link.MeterName, ProductVersion.Text);
        foreach (IGrouping<string?, Reading> rows in readings.Instruments.GroupBy(row => row.Metric))
        {
            string name = $"ghclink.{readings.Area}.{rows.Key}";
            Reading first = rows.First();
            IEnumerable<Measurement<long>> Counts() =>
                rows.Select(row => new Measurement<long>((long)row.Read()!, row.Tags));
            _ = first.Kind switch
            {
                InstrumentKind.Counter => meter.CreateObservableCounter(name, Counts, first.Unit, first.Help),
                InstrumentKind.UpDownCounter => meter.CreateObservableUpDownCounter(
                    name,
                    Counts,
                    first.Unit,
                    first.Help
                ),
                InstrumentKind.IntegerGauge => meter.CreateObservableGauge(name, Counts, first.Unit, first.Help),
                _ => (Instrument)
                    meter.CreateObservableGauge(name, () => rows.SelectMany(Levels), first.Unit, first.Help),
            };
        }

        // A link publishes its own stages.
        if (readings is SampleReadings samples)
        {
            IEnumerable<Measurement<T>> ByStage<T>(Func<StageLoad, T> read)
                where T : struct =>
                samples
                    .Loads()
                    .Select(load => new Measurement<T>(read(load), readings.Tags.Append(new("stage", load.Name))));
            meter.CreateObservableCounter(
                "ghclink.stage.busy_time",
                () => ByStage(load => load.BusySeconds),
                "s",
                "Time spent in a stage"
            );
            meter.CreateObservableGauge(
                "ghclink.stage.queue_depth",
                () => ByStage(load => load.QueueDepth),
                "{block}",
                "Blocks waiting"
            );
        }

        return meter;
    }

    private static IEnumerable<Measurement<double>> Levels(Reading row) =>
        row.Read() switch
        {
            JsonArray levels => levels.Select(
                (level, antenna) => new Measurement<double>(Number(level!), row.Tags.Append(new("antenna", antenna)))
            ),
            JsonNode level => [new(Number(level), row.Tags)],
            null => [],
        };

    private static double Number(JsonNode value) =>
        value.GetValueKind() switch
        {
            JsonValueKind.True => 1,
            JsonValueKind.False => 0,
            _ => Convert.ToDouble(value.GetValue<object>(), CultureInfo.InvariantCulture),
        };
}
