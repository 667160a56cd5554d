using System.Buffers;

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
        points.Enqueue(
            new Point(
                seconds,
                Array.ConvertAll(values, value => (float)(value ?? double.NaN)),
                changed?.Count > 0 ? changed.ToJsonString() : null
            )
        );
        lastSeconds = seconds;
        settings = settingsNow;
        next = next + 1;
    }

    /// <summary>As JSON, the points from number <paramref name="first"/> on that are still held.</summary>
    public byte[] From(long first)
    {
        Point[] wanted = [.. points.TakeLast((int)Math.Clamp(next - first, 0, points.Count))];
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            json.WriteString("run", Run);
            json.WriteNumber("next", next);
            json.WriteNumber("most_points", MostPoints);
            json.WriteStartArray("seconds");
            Array.ForEach(wanted, point => json.WriteNumberValue(point.Seconds));
            json.WriteEndArray();
            WriteSeries(json, wanted);
            WriteChanges(json, wanted);
            json.WriteEndObject();
        }

        return bytes.WrittenSpan.ToArray();
    }

    private static void WriteChanges(Utf8JsonWriter json, Point[] wanted)
    {
        json.WriteStartArray("changes");
        foreach (Point point in wanted.Where(point => point.ChangedJson is not null))
        {
            json.WriteStartObject();
            json.WriteNumber("seconds", point.Seconds);
            json.WritePropertyName("settings");
            json.WriteRawValue(point.ChangedJson!);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private void WriteSeries(Utf8JsonWriter json, Point[] wanted)
    {
        json.WriteStartObject("series");
        foreach ((int index, string name) in series.Index())
        {
            json.WriteStartArray(name);
            foreach (float value in wanted.Select(point => point.Values[index]))
            {
                if (float.IsFinite(value))
                {
                    json.WriteNumberValue(value);
                }
                else
                {
                    json.WriteNullValue();
                }
            }

            json.WriteEndArray();
        }

        json.WriteEndObject();
    }

    private sealed record Point(double Seconds, float[] Values, string? ChangedJson);
}
