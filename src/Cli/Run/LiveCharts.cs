using Spectre.Console;
using Link = GhcLink.Pipeline.Link;

namespace GhcLink.Cli;

/// <summary>What a large window adds to the live view: a frame's symbols, and the history of the error rate.</summary>
internal sealed class LiveCharts
{
    public const int FewestRows = 10;

    private const int MostRows = 24,
        LabelWidth = 7,
        LongestHistory = 600;

    /// <summary>The half-width of the constellation's picture, for symbols of unit power.</summary>
    private const double Reach = 1.5;

    private readonly Queue<(double Seconds, double Rate)> history = new();
    private (long Trials, long Errors) counted;
    private volatile FrameSnapshot? newest;
    private volatile bool wantsFrame;

    public LiveCharts(Link link) =>
        link.ObserveWithNotes(
            (in metrics, frame) =>
            {
                if (wantsFrame)
                {
                    wantsFrame = false;
                    newest = new FrameSnapshot(metrics, frame);
                }
            }
        );

    /// <summary>Notes the error rate since the last call.</summary>
    public void Add(LinkStatus status)
    {
        (long trials, long errors) = status.Blocks is BlockSummary blocks
            ? (blocks.Blocks, blocks.BlockErrors)
            : (status.Ber.Bits, status.Ber.Errors);
        if (trials > counted.Trials)
        {
            history.Enqueue((status.Seconds, (double)(errors - counted.Errors) / (trials - counted.Trials)));
        }

        counted = (trials, errors);
        if (history.Count > LongestHistory)
        {
            history.Dequeue();
        }
    }

    /// <summary>Both charts side by side under their titles, in at most so many characters.</summary>
    public Grid Render(int width, int height, bool coded)
    {
        wantsFrame = true;
        int rows = Math.Min(Math.Min(height - 1, MostRows), width / 5),
            historyColumns = width - 2 * rows - LabelWidth - 4;
        (double Seconds, double Rate)[] shown = [.. history.TakeLast(historyColumns)];
        double seconds = shown is [var first, .., var last] ? last.Seconds - first.Seconds : 0;
        var dim = new Style(decoration: Decoration.Dim);
        FrameSnapshot? frame = newest;
        return new Grid()
            .AddColumn(new GridColumn().NoWrap().Width(2 * rows + 1))
            .AddColumn(new GridColumn().NoWrap())
            .AddRow(
                new Text(frame is null ? "" : $"Frame {frame.Metrics.Frame}", dim),
                new Text($"{(coded ? "BLER" : "BER")} over the last {seconds:0} s", dim)
            )
            .AddRow(Symbols(frame, rows), History([.. shown.Select(point => point.Rate)], historyColumns, rows));
    }

    private static Paragraph Symbols(FrameSnapshot? frame, int rows)
    {
        var canvas = new DotCanvas(2 * rows, rows);
        foreach (bool wrong in (bool[])[false, true])
        {
            foreach (Complex symbol in frame?.Symbols(wrong) ?? [])
            {
                Complex place = symbol / (2 * Reach);
                canvas.Dot(0.5 + place.Real, 0.5 + place.Imaginary, wrong ? Color.Red : Color.DeepSkyBlue3);
            }
        }

        return canvas.Render(_ => "");
    }

    /// <summary>A logarithmic axis of whole decades, with the bottom row for stretches without errors.</summary>
    private static Paragraph History(double[] rates, int columns, int rows)
    {
        double[] powers = [.. rates.Where(rate => rate > 0).Select(Math.Log10).DefaultIfEmpty(-1)];
        int top = (int)Math.Ceiling(powers.Max()),
            bottom = Math.Min(top - 1, (int)Math.Floor(powers.Min()));
        double Row(double power) => (top - power) / (top - bottom) * (rows - 2);
        var canvas = new DotCanvas(columns, rows);
        foreach ((int column, double rate) in rates.Index())
        {
            double height = rate > 0 ? 1 - (Row(Math.Log10(rate)) + 0.5) / rows : 0;
            canvas.Dot(2 * column / (2.0 * columns - 1), height, Color.Green);
            canvas.Dot((2 * column + 1) / (2.0 * columns - 1), height, Color.Green);
        }

        string[] labels = new string[rows];
        for (int power = bottom; power <= top; power++)
        {
            labels[(int)Math.Round(Row(power))] = power == 0 ? "1" : $"1e{power}";
        }

        labels[^1] = "0";
        return canvas.Render(row => $"{labels[row]} {(labels[row] is null ? '│' : '┤')}".PadLeft(LabelWidth));
    }
}
