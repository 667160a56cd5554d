namespace GhcLink.Hosting;

/// <summary>
/// The latest points of a page's charts over time, and the changes of settings among them. Points are numbered from 0,
/// so that a page can ask for those it lacks. Calls must come one at a time.
/// </summary>
/// <param name="series">The names of a point's values.</param>
/// <param name="settings">Those at the start, by name; null if none can change.</param>
internal sealed class RunHistory(IReadOnlyList<string> series, JsonObject? settings = null)
{
    /// <summary>Half an hour.</summary>
    public const int MostPoints = 30 * 60 * PointsPerSecond;

    public const int PointsPerSecond = 4;

    private readonly Queue<Point> points = new();
    private double lastSeconds;
    private long next;

    /// <summary>Tells this run from another on the same port.</summary>
    public string Run { get; } = Guid.NewGuid().ToString("N");

    /// <summary>Adds nothing while time stands still, so a pause does not use the history up.</summary>
    public void Add(double seconds, double?[] values, JsonObject? settingsNow = null)
    {
        // The reply gives milliseconds, and its times must still rise.
        seconds = Math.Round(seconds, 3);
        if (seconds <= lastSeconds)
        {
            return;
        }

        if (points.Count == MostPoints)
        {
            points.Dequeue();
        }

        JsonObject? changed = settingsNow is null ? null : SettingsJson.Changed(settings!, settingsNow);
        JsonObject? before = changed?.Count > 0 ? SettingsJson.Changed(settingsNow!, settings!) : null;
        float[] compact = Array.ConvertAll(values, value => (float)(value ?? double.NaN));
        points.Enqueue(new Point(seconds, compact, before is null ? null : changed, before));
        lastSeconds = seconds;
        settings = settingsNow;
        next++;
    }

    /// <summary>As JSON, the points from number <paramref name="first"/> on that are still held.</summary>
    public byte[] From(long first)
    {
        Point[] wanted = [.. points.TakeLast((int)Math.Clamp(next - first, 0, points.Count))];
        float?[] Values(int index) =>
            Array.ConvertAll(wanted, point => float.IsFinite(point.Values[index]) ? point.Values[index] : (float?)null);
        var reply = new
        {
            run = Run,
            next,
            most_points = MostPoints,
            seconds = wanted.Select(point => point.Seconds),
            series = series.Index().ToDictionary(each => each.Item, each => Values(each.Index)),
            changes = wanted
                .Where(point => point.Changed is not null)
                .Select(point => new { seconds = point.Seconds, settings = point.Changed, before = point.Before }),
        };
        return JsonSerializer.SerializeToUtf8Bytes(reply);
    }

    private sealed record Point(double Seconds, float[] Values, JsonObject? Changed, JsonObject? Before);
}
