using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace GhcLink.Analysis;

/// <summary>BER curves on a log axis: simulation as markers with intervals, and theory as lines.</summary>
internal static class BerPlot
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

    /// <summary>An arrow down from the point, in units of the marker's size.</summary>
    private static readonly ScreenPoint[] UpperBoundArrow =
    [
        new(-1, 0),
        new(1, 0),
        new(0, 0),
        new(0, 3),
        new(-0.8, 1.8),
        new(0, 3),
        new(0.8, 1.8),
        new(0, 3),
        new(0, 0),
    ];

    public static string Svg(IReadOnlyList<BerCurve> curves, string title, string xTitle)
    {
        int legendWidth =
            80 + 7 * curves.Select(curve => Math.Min(curve.Label.Length, LongestLabel + 3)).DefaultIfEmpty().Max();
        return Figure.Svg(
            [Panel(curves, title, xTitle, LegendPlacement.Outside)],
            1,
            680 + legendWidth,
            Math.Max(520, 110 + 17 * curves.Count)
        );
    }

    public static PlotModel Panel(
        IReadOnlyList<BerCurve> curves,
        string title,
        string xTitle,
        LegendPlacement legend,
        double? floor = null
    )
    {
        CurvePoint[] all = [.. curves.SelectMany(curve => curve.Points)];
        PlotModel panel = Figure.Panel(
            title,
            "Markers: simulation, with 95% intervals."
                + (all.Any(point => point.Theory is not null) ? " Lines: theory." : "")
                + (all.Any(point => point.Theory is null) ? " Dotted: joins markers." : "")
                + (all.Any(point => point.Ber == 0) ? " Arrows: no errors, so an upper bound." : "")
        );
        double[] shown = [.. all.Select(point => point.Ber > 0 ? point.Ber : point.High / 2).DefaultIfEmpty(0.5)];
        double bottom = floor ?? Math.Pow(10, Math.Floor(Math.Log10(shown.Min() * 0.9)));
        double top = Math.Min(
            1,
            Math.Pow(10, Math.Ceiling(Math.Log10(all.Select(point => point.High).DefaultIfEmpty(1).Max())))
        );
        (double left, double right) = all.Length == 0 ? (0, 1) : (all.Min(point => point.X), all.Max(point => point.X));
        double margin = right > left ? 0.03 * (right - left) : 1;
        panel.AddAxis(
            new LinearAxis { Minimum = left - margin, Maximum = right + margin },
            AxisPosition.Bottom,
            xTitle
        );
        panel.AddAxis(
            new LogarithmicAxis
            {
                Minimum = 0.999 * bottom,
                Maximum = top,
                LabelFormatter = PowerOfTen,
            },
            AxisPosition.Left,
            "Bit error rate"
        );
        panel.AddLegend(
            legend == LegendPlacement.Outside ? LegendPosition.RightTop : LegendPosition.BottomLeft,
            legend
        );
        foreach ((int index, BerCurve curve) in curves.Index())
        {
            Draw(panel, curve, index, bottom);
        }

        return panel;
    }

    private static string PowerOfTen(double value)
    {
        int exponent = (int)Math.Round(-Math.Log10(value));
        return Math.Abs(exponent + Math.Log10(value)) > 1e-6 ? ""
            : exponent == 0 ? "1"
            : "10⁻"
                + string.Concat(FormattableString.Invariant($"{exponent}").Select(digit => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0']));
    }

    private static void Draw(PlotModel panel, BerCurve curve, int index, double bottom)
    {
        OxyColor color = Figure.Colors[index % Figure.Colors.Length];
        bool hasTheory = curve.Points.All(point => point.Theory is not null);
        LineStyle dash = hasTheory ? Dashes[index % Dashes.Length] : LineStyle.Dot;
        CurvePoint[] measured = [.. curve.Points.Where(point => point.Ber > 0)];
        LineSeries Marked(LineStyle line) =>
            new()
            {
                Color = color,
                LineStyle = line,
                StrokeThickness = 1.2,
                MarkerType = Markers[index % Markers.Length],
                MarkerSize = 3.5,
                MarkerStroke = color,
                MarkerStrokeThickness = 1.1,
                MarkerFill = index / Markers.Length % 2 == 0 ? OxyColors.Transparent : color,
            };

        panel.AddLine(
            new LineSeries
            {
                Color = color,
                LineStyle = dash,
                StrokeThickness = 1.2,
            },
            hasTheory
                ? curve.Points.Select(point => (point.X, Math.Max(point.Theory!.Value, bottom * 1e-6)))
                : measured.Select(point => (point.X, point.Ber))
        );
        panel.AddLine(
            new LineSeries { Color = color, StrokeThickness = 1 },
            measured.SelectMany(point =>
                (IEnumerable<(double, double)>)
                    [(point.X, Math.Max(point.Low, bottom)), (point.X, point.High), (double.NaN, double.NaN)]
            )
        );
        panel.AddLine(Marked(LineStyle.None), measured.Select(point => (point.X, point.Ber)));
        LineSeries bounds = panel.AddLine(
            Marked(LineStyle.None),
            curve.Points.Where(point => point.Ber == 0).Select(point => (point.X, point.High))
        );
        (bounds.MarkerType, bounds.MarkerOutline) = (MarkerType.Custom, UpperBoundArrow);

        // An empty series puts the marker and the line in the legend together. Long labels lose their middle, since
        // ends tell curves apart.
        string label =
            curve.Label.Length > LongestLabel
                ? $"{curve.Label[..(LongestLabel / 2)]}...{curve.Label[^(LongestLabel / 2)..]}"
                : curve.Label;
        LineSeries key = panel.AddLine(Marked(dash), []);
        key.Title = Figure.Text(label);
        key.MarkerType = curve.Points.All(point => double.IsNaN(point.Ber)) ? MarkerType.None : key.MarkerType;
    }
}
