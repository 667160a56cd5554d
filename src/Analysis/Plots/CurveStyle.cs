using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace GhcLink.Analysis;

/// <summary>What makes a curve look the same in every panel that it is in.</summary>
internal static class CurveStyle
{
    private const int LongestLabel = 70;

    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Diamond,
        MarkerType.Cross,
        MarkerType.Plus,
    ];

    private static readonly LineStyle[] Dashes =
    [
        LineStyle.Solid,
        LineStyle.Dash,
        LineStyle.DashDot,
        LineStyle.LongDash,
        LineStyle.DashDotDot,
    ];

    /// <summary>Panels one above the other, with room beside them for a legend of these labels.</summary>
    public static string Svg(IReadOnlyList<PlotModel> panels, IReadOnlyList<string> labels)
    {
        int legendWidth =
            80 + 7 * labels.Select(label => Math.Min(label.Length, LongestLabel + 3)).DefaultIfEmpty().Max();
        return Figure.Svg(panels, 1, 680 + legendWidth, Math.Max(520, 110 + 17 * labels.Count));
    }

    public static LinearAxis AxisAround(double[] values)
    {
        (double left, double right) = values.Length == 0 ? (0, 1) : (values.Min(), values.Max());
        double margin = right > left ? 0.03 * (right - left) : 1;
        return new LinearAxis { Minimum = left - margin, Maximum = right + margin };
    }

    public static OxyColor Color(CurveLook look) => Figure.Colors[look.Color % Figure.Colors.Length];

    public static LineSeries Line(CurveLook look) =>
        new()
        {
            Color = Color(look),
            LineStyle = Dashes[look.Pattern % Dashes.Length],
            StrokeThickness = 1.5,
        };

    public static LineSeries Marked(CurveLook look, LineSeries? line = null) =>
        new()
        {
            Color = Color(look),
            LineStyle = line?.LineStyle ?? LineStyle.None,
            StrokeThickness = 1.5,
            MarkerType = Markers[look.Pattern % Markers.Length],
            MarkerSize = 3.5,
            MarkerStroke = Color(look),
            MarkerStrokeThickness = 1.1,
            MarkerFill = look.Pattern / Markers.Length % 2 == 0 ? OxyColors.Transparent : Color(look),
        };

    /// <summary>A label as the legend shows it. A long one loses its middle, since ends tell curves apart.</summary>
    public static string Key(string label) =>
        Figure.Text(
            label.Length > LongestLabel ? $"{label[..(LongestLabel / 2)]}...{label[^(LongestLabel / 2)..]}" : label
        );
}
