using System.Diagnostics.Metrics;

namespace GhcLink.Hosting;

/// <summary>
/// Instruments on the <see cref="Link.MeterName"/> meter whose values are read when they are collected, so that the
/// counts are exact even while the input stalls.
/// </summary>
/// <param name="area">What follows <c>ghclink.</c> in their names.</param>
/// <param name="label">The <c>link</c> tag, if any.</param>
internal sealed class PolledMeter(string area, string? label) : IDisposable
{
    private readonly Meter meter = new(Link.MeterName, ProductVersion.Text);
    private readonly KeyValuePair<string, object?>[] tags = label is null ? [] : [new("link", label)];

    public void Dispose() => meter.Dispose();

    public void Count(string name, string unit, string description, Func<long> read) =>
        meter.CreateObservableCounter(Full(name), () => new Measurement<long>(read(), tags), unit, description);

    /// <summary>It has no point while the value is null.</summary>
    public void Gauge(string name, string unit, string description, Func<double?> read) =>
        meter.CreateObservableGauge<double>(
            Full(name),
            () => read() is double value ? [new Measurement<double>(value, tags)] : [],
            unit,
            description
        );

    public void ByAntenna(string name, string unit, string description, Func<IEnumerable<double>> read) =>
        meter.CreateObservableGauge(
            Full(name),
            () => read().Select((value, antenna) => Tagged(value, "antenna", antenna)),
            unit,
            description
        );

    public void BusyTimes(Func<StageLoad[]> loads) =>
        meter.CreateObservableCounter(
            "ghclink.stage.busy_time",
            () => loads().Select(load => Tagged(load.BusySeconds, "stage", load.Name)),
            "s",
            "Time spent in a stage"
        );

    public void Stages(Func<StageLoad[]> loads, string queueUnit, string queueDescription)
    {
        BusyTimes(loads);
        meter.CreateObservableGauge(
            "ghclink.stage.queue_depth",
            () => loads().Select(load => Tagged(load.QueueDepth, "stage", load.Name)),
            queueUnit,
            queueDescription
        );
    }

    private string Full(string name) => $"ghclink.{area}.{name}";

    private Measurement<T> Tagged<T>(T value, string key, object tag)
        where T : struct => new(value, tags.Append(new(key, tag)));
}
