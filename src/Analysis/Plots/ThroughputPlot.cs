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
        PlotModel panel = Figure.Panel(title, "Bits of the blocks that got through, for each data symbol.");
        panel.AddAxis(CurveStyle.AxisAround([.. all.Select(point => point.X)]), AxisPosition.Bottom, xTitle);
        panel.AddAxis(
            new LinearAxis { Minimum = -0.02 * top, Maximum = 1.05 * top },
            AxisPosition.Left,
            "Spectral efficiency (bits per symbol)"
        );
        panel.AddLegend(LegendPosition.RightTop, LegendPlacement.Outside);
        foreach ((int index, ThroughputCurve curve) in curves.Index())
        {
            CurveLook look = curve.Look ?? CurveLook.Own(index);
            LineSeries line = panel.AddLine(CurveStyle.Marked(look, CurveStyle.Line(look)), curve.Points);
            line.Title = CurveStyle.Key(curve.Label);
        }

        return panel;
    }
}
