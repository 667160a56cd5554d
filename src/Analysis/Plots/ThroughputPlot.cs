using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace GhcLink.Analysis;

/// <summary>Spectral efficiency against SNR.</summary>
internal static class ThroughputPlot
{
    public static PlotModel Panel(IReadOnlyList<ThroughputCurve> curves, string title, string xTitle)
    {
        (double X, double Y)[] all = [.. curves.SelectMany(curve => curve.Points)];
        double top = all.Select(point => point.Y).Append(0.1).Max();
        const string Subtitle = "Bits of the blocks that got through, for each data symbol.";
        PlotModel panel = Figure.Panel(title, Subtitle, LegendPosition.RightTop);
        panel.AddAxes(
            CurveStyle.AxisAround([.. all.Select(point => point.X)]),
            xTitle,
            new LinearAxis { Minimum = -0.02 * top, Maximum = 1.05 * top },
            "Spectral efficiency (bits per symbol)"
        );
        foreach ((int index, ThroughputCurve curve) in curves.Index())
        {
            CurveLook look = curve.Look ?? CurveLook.Own(index);
            LineSeries line = panel.AddLine(CurveStyle.Marked(look, CurveStyle.Line(look)), curve.Points);
            line.Title = CurveStyle.Key(curve.Label);
        }

        return panel;
    }
}
