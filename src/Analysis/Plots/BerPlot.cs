using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace GhcLink.Analysis;

/// <summary>Error rates on a log axis: simulation as markers with intervals, and theory as lines.</summary>
internal static class BerPlot
{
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

    public static string Svg(IReadOnlyList<BerCurve> curves, string title, string xTitle) =>
        CurveStyle.Svg([Panel(curves, title, xTitle)], [.. curves.Select(curve => curve.Label)]);

    public static PlotModel Panel(
        IReadOnlyList<BerCurve> curves,
        string title,
        string xTitle,
        LegendPosition legend = LegendPosition.RightTop,
        double? floor = null,
        string yTitle = "Bit error rate"
    )
    {
        CurvePoint[] all = [.. curves.SelectMany(curve => curve.Points)];
        bool allTheory = curves.All(HasTheory);
        PlotModel panel = Figure.Panel(
            title,
            "Markers: simulation, with 95% intervals."
                + (allTheory ? " Lines: theory." : curves.Any(HasTheory) ? " *: the line is theory." : "")
                + (all.Any(point => point.Ber == 0) ? " Arrows: no errors, so an upper bound." : ""),
            legend
        );
        double[] shown = [.. all.Select(point => point.Ber > 0 ? point.Ber : point.High / 2).DefaultIfEmpty(0.5)];
        double bottom = floor ?? Math.Pow(10, Math.Floor(Math.Log10(shown.Min() * 0.9)));
        double top = Math.Min(
            1,
            Math.Pow(10, Math.Ceiling(Math.Log10(all.Select(point => point.High).DefaultIfEmpty(1).Max())))
        );
        var rates = new LogarithmicAxis
        {
            Minimum = 0.999 * bottom,

            // Leaves room for the markers of a BLER of 1.
            Maximum = shown.Max() > 0.9 ? 1.3 : top,
            LabelFormatter = PowerOfTen,
        };
        panel.AddAxes(CurveStyle.AxisAround([.. all.Select(point => point.X)]), xTitle, rates, yTitle);
        foreach ((int index, BerCurve curve) in curves.Index())
        {
            Draw(panel, curve, curve.Look ?? CurveLook.Own(index), bottom, starred: !allTheory && HasTheory(curve));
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

    private static bool HasTheory(BerCurve curve) => curve.Points.All(point => point.Theory is not null);

    private static void Draw(PlotModel panel, BerCurve curve, CurveLook look, double bottom, bool starred)
    {
        CurvePoint[] measured = [.. curve.Points.Where(point => point.Ber > 0)];
        LineSeries line = panel.AddLine(
            CurveStyle.Line(look),
            HasTheory(curve)
                ? curve.Points.Select(point => (point.X, Math.Max(point.Theory!.Value, bottom * 1e-6)))
                : measured.Select(point => (point.X, point.Ber))
        );
        panel.AddLine(
            new LineSeries { Color = CurveStyle.Color(look), StrokeThickness = 1 },
            measured.SelectMany(point =>
                (IEnumerable<(double, double)>)
                    [(point.X, Math.Max(point.Low, bottom)), (point.X, point.High), (double.NaN, double.NaN)]
            )
        );
        panel.AddLine(CurveStyle.Marked(look), measured.Select(point => (point.X, point.Ber)));
        LineSeries bounds = panel.AddLine(
            CurveStyle.Marked(look),
            curve.Points.Where(point => point.Ber == 0).Select(point => (point.X, point.High))
        );
        bounds.MarkerType = MarkerType.Custom;
        bounds.MarkerOutline = UpperBoundArrow;

        // An empty series puts the marker and the line in the legend together.
        LineSeries key = panel.AddLine(CurveStyle.Marked(look, line), []);
        key.Title = CurveStyle.Key(curve.Label) + (starred ? " *" : "");
        key.MarkerType = curve.Points.All(point => double.IsNaN(point.Ber)) ? MarkerType.None : key.MarkerType;
    }
}
