using System.Text;
using System.Xml;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using static System.FormattableString;

namespace GhcLink.Analysis;

/// <summary>The look that all plots share, and their export as one SVG of one or more panels.</summary>
internal static class Figure
{
    /// <summary>Okabe and Ito's colours, less the yellow. Markers and dashes tell curves apart without them.</summary>
    public static readonly OxyColor[] Colors =
    [
        .. ((string[])["#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9"]).Select(
            OxyColor.Parse
        ),
    ];

    private static readonly OxyColor Grid = OxyColor.Parse("#DDDDDD");

    /// <summary>The legend lies inside the axes if it is at the bottom left, and otherwise outside them.</summary>
    public static PlotModel Panel(string title, string? subtitle, LegendPosition legend) =>
        new()
        {
            Title = Text(title),
            Subtitle = subtitle is null ? null : Text(subtitle),
            TitleFontSize = 15,
            SubtitleFontSize = 11,
            DefaultFont = "Helvetica, Arial, sans-serif",
            Culture = System.Globalization.CultureInfo.InvariantCulture,
            PlotAreaBorderColor = OxyColors.Gray,
            Padding = new OxyThickness(8, 10, 16, 8),
            Legends = { LegendAt(legend) },
        };

    public static void AddAxes(this PlotModel panel, Axis x, string xTitle, Axis y, string yTitle)
    {
        panel.Axes.Add(Styled(x, AxisPosition.Bottom, xTitle));
        panel.Axes.Add(Styled(y, AxisPosition.Left, yTitle));
    }

    public static LineSeries AddLine(this PlotModel panel, LineSeries line, IEnumerable<(double X, double Y)> points)
    {
        line.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        panel.Series.Add(line);
        return line;
    }

    /// <summary>
    /// Users' text with nothing that XML forbids, or that OxyPlot would set as a subscript or superscript.
    /// </summary>
    public static string Text(string text) =>
        string.Concat(
                Wording
                    .Printable(text)
                    .EnumerateRunes()
                    .Where(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value))
            )
            .Replace("^{", "^\u200B{")
            .Replace("_{", "_\u200B{");

    public static string Svg(IReadOnlyList<PlotModel> panels, int columns, int width, int height)
    {
        (int totalWidth, int totalHeight) = (columns * width, (panels.Count + columns - 1) / columns * height);
        var svg = new StringBuilder(
            Invariant(
                $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{totalWidth}\" height=\"{totalHeight}\" viewBox=\"0 0 {totalWidth} {totalHeight}\">\n"
            )
        );
        svg.Append("<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n");
        foreach ((int index, PlotModel panel) in panels.Index())
        {
            // Only browsers honour dominant-baseline, so text is placed without it.
            string drawn = SvgExporter.ExportToString(
                panel,
                width,
                height,
                isDocument: false,
                new TextMeasurer(),
                useVerticalTextAlignmentWorkaround: true
            );
            if (panel.GetLastPlotException() is Exception error)
            {
                throw new InvalidOperationException($"The plot could not be drawn: {error.Message}", error);
            }

            // Every panel numbers its clip paths from 1.
            drawn = drawn[drawn.IndexOf("<svg", StringComparison.Ordinal)..]
                .Replace("id=\"clipPath", Invariant($"id=\"p{index}clip"))
                .Replace("\"url(#clipPath", Invariant($"\"url(#p{index}clip"));
            svg.Append(
                Invariant(
                    $"<g transform=\"translate({index % columns * width},{index / columns * height})\">\n{drawn}\n</g>\n"
                )
            );
        }

        return svg.Append("</svg>\n").ToString().ReplaceLineEndings("\n");
    }

    private static Axis Styled(Axis axis, AxisPosition position, string title)
    {
        axis.Position = position;
        axis.Title = title;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = Grid;
        axis.TicklineColor = OxyColors.Gray;
        axis.AxisTitleDistance = 8;
        return axis;
    }

    private static Legend LegendAt(LegendPosition position) =>
        new()
        {
            LegendPosition = position,
            LegendPlacement = position == LegendPosition.BottomLeft ? LegendPlacement.Inside : LegendPlacement.Outside,
            LegendOrientation =
                position == LegendPosition.BottomCenter ? LegendOrientation.Horizontal : LegendOrientation.Vertical,
            LegendBackground = OxyColor.FromAColor(220, OxyColors.White),
            LegendSymbolLength = 34,
            LegendLineSpacing = 0,
        };

    /// <summary>
    /// OxyPlot cuts labels to the width it measures, and its own measure falls short of what browsers draw.
    /// </summary>
    private sealed class TextMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(fontSize * (fontWeight > FontWeights.Normal ? 1.1 : 1) * text.Sum(Width), 1.25 * fontSize);

        private static double Width(char letter) =>
            letter switch
            {
                'i' or 'j' or 'l' or 'f' or 't' or 'r' or ' ' or '.' or ',' or '-' or '(' or ')' => 0.35,
                'm' or 'w' or 'M' or 'W' or '@' or '%' or >= '\u2E80' => 1,
                _ => char.IsUpper(letter) ? 0.75 : 0.58,
            };
    }
}
