using GhcLink.Analysis;

namespace GhcLink.Hosting;

/// <summary>A sweep's main columns, for a person at a terminal.</summary>
internal static class SweepTable
{
    private const int Width = 11;

    private static readonly (string Title, string Column, string Format)[] Uncoded =
    [
        ("BER", "ber", "0.00e0"),
        ("95% from", "ber_low", "0.00e0"),
        ("to", "ber_high", "0.00e0"),
        ("Theory", "ber_theory", "0.00e0"),
    ];

    private static readonly (string Title, string Column, string Format)[] Coded =
    [
        ("BLER", "bler", "0.0000"),
        ("95% from", "bler_low", "0.0000"),
        ("to", "bler_high", "0.0000"),
        ("Bit/symbol", "spectral_efficiency", "0.000"),
        ("Layers", "mean_layers", "0.00"),
    ];

    public static string For(IReadOnlyCollection<SweepRow> rows, SweepAxis axis) =>
        string.Concat(CurveLabels.Group(rows).Select(curve => Curve(curve, axis)).Prepend($"{CurveLabels.Common(rows)}\n\n"));

    private static string Curve(IGrouping<string, SweepRow> curve, SweepAxis axis)
    {
        (string Title, string Column, string Format)[] columns =
        [
            ($"{axis.Label()} (dB)", axis.Column(), "0.##"),
            .. (curve.First().IsCoded ? Coded : Uncoded).Where(each =>
                curve.Any(row => row.Layout.Columns.Contains(each.Column) && row[each.Column] != "")
            ),
        ];
        IEnumerable<string> lines = curve.Select(row =>
            Line(columns.Select(each => row.Number(each.Column)?.ToString(each.Format, null) ?? ""))
            + (row["stopped_by"] == "precision" ? "" : $"  stopped by {row["stopped_by"]}")
        );
        return string.Join('\n', [curve.Key, Line(columns.Select(each => each.Title)), .. lines, "\n"]);
    }

    private static string Line(IEnumerable<string> cells) => string.Concat(cells.Select(cell => cell.PadLeft(Width)));
}
