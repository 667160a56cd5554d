namespace GhcLink.Hosting;

/// <summary>A metrics file's worst frames, as a table or as JSON.</summary>
internal sealed class WorstFrames(MetricsSummary summary, bool coded)
{
    private static readonly FrameField[] OfBlock =
    [
        FrameField.Mcs,
        FrameField.Transmission,
        FrameField.BlockOk,
        FrameField.GivenUp,
    ];

    private readonly FrameField[] fields =
    [
        FrameField.Frame,
        .. coded ? OfBlock : [],
        FrameField.BitErrors,
        FrameField.Bits,
        FrameField.SnrDb,
        FrameField.SelectionLossDb,
        FrameField.Precoder,
        FrameField.BestPrecoder,
    ];

    public JsonArray Json() =>
        [
            .. summary.Worst.Select(row => new JsonObject(
                fields
                    .Select(field => KeyValuePair.Create(field.Name, FrameReport.Value(field, row[field])))
                    .Concat(row.Custom.Select(metric => KeyValuePair.Create(metric.Key, (JsonNode?)metric.Value)))
            )),
        ];

    public string Table()
    {
        string[] custom = [.. summary.Custom.All.Select(metric => metric.Name)];
        string[] names = [.. fields.Select(field => field.Name), .. custom];
        IEnumerable<string> Cells(MetricsRow row) =>
            fields
                .Select(field => Cell(field, row[field]))
                .Concat(custom.Select(name => row.Custom.TryGetValue(name, out double value) ? $"{value:G6}" : "-"));
        int Width(int column) => Math.Max(column == 0 || column >= fields.Length ? 14 : 8, names[column].Length + 2);
        string Line(IEnumerable<string> cells) =>
            string.Concat(cells.Select((cell, i) => cell.PadLeft(Width(i)))) + "\n";
        return Line(names) + string.Concat(summary.Worst.Select(row => Line(Cells(row))));
    }

    private static string Cell(FrameField field, double value) =>
        field.IsBoolean && !double.IsNaN(value)
            ? (value != 0 ? "true" : "false")
            : value.ToString(field.Decimals > 0 ? "0.00" : "0");
}
