using GhcLink.Pipeline;

namespace GhcLink.IO;

/// <summary>The text forms of per-frame metrics.</summary>
public enum MetricsFormat
{
    /// <summary>One JSON object on each line.</summary>
    JsonLines,

    /// <summary>A header line, then comma-separated values.</summary>
    Csv,
}

/// <summary>
/// Writes a row for every frame. Pass <see cref="Write"/> to <see cref="Link.Observe"/>; a slow stream slows the link.
/// </summary>
/// <param name="stream">Where the rows go. The writer disposes it.</param>
/// <param name="format">JSON Lines or CSV.</param>
public sealed class MetricsWriter(Stream stream, MetricsFormat format) : IDisposable
{
    /// <summary>Room for a name and a number.</summary>
    private const int LongestCell = CustomMetrics.MaxNameLength + 32;

    private readonly AutoFlushBuffer output = new(stream);
    private (RowParts Parts, FrameField[] Fields)? layout;
    private string[]? customColumns;
    private byte[] buffer = [];

    /// <summary>Adds the true channel, <c>h</c>, in the order of <see cref="Frame.Channel"/>.</summary>
    public bool WithChannel { get; init; }

    /// <summary>Adds <c>segment</c>, for a run whose settings may change.</summary>
    public bool WithSegment { get; init; }

    /// <summary>Adds <c>doppler_estimate</c>, for a run that may predict.</summary>
    public bool WithDopplerEstimate { get; init; }

    /// <summary>Adds <c>beam_share</c>, for a run that may track a beam.</summary>
    public bool WithBeamShare { get; init; }

    /// <summary>
    /// The custom metrics that CSV keeps a column for, besides those that the first frame has. JSON needs no such list.
    /// </summary>
    public IReadOnlyList<string> CustomColumns
    {
        get;
        init =>
            field = value.FirstOrDefault(name => !CustomMetrics.IsName(name) || FrameField.IsTaken(name))
                is string wrong
                ? throw new ArgumentException($"{Wording.Quote(wrong)} cannot name a metric.", nameof(CustomColumns))
                : value;
    } = [];

    /// <summary>Writes one frame's row. Pilots, coding, a payload and custom metrics add their own fields.</summary>
    /// <exception cref="InvalidOperationException">CSV has no column for one of the frame's custom metrics.</exception>
    public void Write(in FrameMetrics metrics, Frame frame)
    {
        if (format == MetricsFormat.Csv && customColumns is null)
        {
            customColumns = [.. CustomColumns.Union(metrics.Custom.Keys)];
            output.Write(Row(metrics, frame, RowStyle.CsvHeader));
        }

        output.Write(Row(metrics, frame, format == MetricsFormat.Csv ? RowStyle.Csv : RowStyle.Json));
    }

    /// <summary>Flushes the rows and closes the stream.</summary>
    public void Dispose() => output.Dispose();

    internal static MetricsFormat FormatOf(string path) =>
        path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) ? MetricsFormat.Csv : MetricsFormat.JsonLines;

    private ReadOnlySpan<byte> Row(in FrameMetrics metrics, Frame frame, RowStyle style)
    {
        FrameField[] fields = FieldsOf(metrics, frame);
        int cells = fields.Length + 2 * frame.Buffers.Channel.Length + (customColumns?.Length ?? metrics.Custom.Count);
        buffer = buffer.Length < cells * LongestCell ? new byte[cells * LongestCell] : buffer;
        var row = new RowBuilder(buffer, style);
        foreach (FrameField field in fields)
        {
            row.Add(field, field.Read(metrics));
        }

        if (WithChannel)
        {
            row.AddChannel(frame.Buffers.Channel);
        }

        foreach ((string name, double value) in metrics.Custom.Entries)
        {
            if (customColumns is null)
            {
                row.AddCustom(name, value);
            }
            else if (!customColumns.Contains(name))
            {
                throw new InvalidOperationException(
                    $"The CSV has no column for {name}, which frame {metrics.Frame} is the first to have. Set it in "
                        + "every frame, to NaN where there is no value, or list it in MetricsWriter.CustomColumns."
                );
            }
        }

        foreach (string name in customColumns ?? [])
        {
            row.AddCustom(name, metrics.Custom.TryGetValue(name, out double value) ? value : double.NaN);
        }

        return row.End();
    }

    private FrameField[] FieldsOf(in FrameMetrics metrics, Frame frame)
    {
        RowParts parts =
            (frame.Shape.EstimatesChannel ? RowParts.Pilots : 0)
            | (WithDopplerEstimate ? RowParts.Prediction : 0)
            | (WithBeamShare ? RowParts.Tracking : 0)
            | (metrics.Layers is null ? 0 : RowParts.Layers)
            | (metrics.Block is null ? 0 : RowParts.Blocks)
            | (metrics.CrcOk is null ? 0 : RowParts.Payload)
            | (WithSegment ? RowParts.Changes : 0);
        layout = layout?.Parts == parts ? layout : (parts, FrameField.For(parts));
        return layout.Value.Fields;
    }
}
