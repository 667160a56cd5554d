using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using static System.FormattableString;

namespace GhcLink.Analysis;

/// <summary>One frame in panels: its constellation, its channel and, with a precoder, its feedback.</summary>
internal static class FramePlot
{
    public static string Svg(FrameSnapshot frame)
    {
        PlotModel[] panels =
        [
            Symbols(frame),
            Channel(frame),
            .. frame.HasPrecoder ? [Feedback(frame)] : (PlotModel[])[],
        ];
        return Figure.Svg(panels, panels.Length, 440, 500);
    }

    private static PlotModel Symbols(FrameSnapshot frame)
    {
        FrameMetrics metrics = frame.Metrics;
        PlotModel panel = Panel(
            Invariant($"Frame {metrics.Frame}: equalised symbols"),
            Invariant($"{metrics.BitErrors} of {metrics.Bits} bits wrong, EVM {metrics.EvmPercent:0.0}%")
        );
        double reach = Math.Clamp(1 + 2 * metrics.EvmPercent / 100, 1.6, 6);
        LinearAxis Centred() => new() { Minimum = -reach, Maximum = reach };
        panel.AddAxes(Centred(), "I (RMS symbol = 1)", Centred(), "Q");
        IEnumerable<(double, double)> Xy(IEnumerable<Complex> points) =>
            points.Select(point => (point.Real, point.Imaginary));
        panel.AddLine(Marks("right", MarkerType.Circle, 1.3, Figure.Colors[0]), Xy(frame.Symbols(wrong: false)));
        panel.AddLine(Marks("wrong", MarkerType.Cross, 2.5, Figure.Colors[1]), Xy(frame.Symbols(wrong: true)));
        panel.AddLine(
            Marks("constellation", MarkerType.Plus, 4, OxyColors.Black),
            Xy(Enumerable.Range(0, frame.Constellation.Order).Select(label => frame.Constellation[label]))
        );
        return panel;
    }

    private static PlotModel Channel(FrameSnapshot frame)
    {
        PlotModel panel = Panel(
            "Channel",
            Invariant($"SNR {frame.Settings.SampleSnrDb:0.#} dB, and {frame.Metrics.SnrDb:0.0} dB after combining")
        );
        (int places, string place) = frame.Shape switch
        {
            { Points: > 1 } => (frame.Shape.Points, "Resource block, at the first receive antenna"),
            { ReceiveAntennas: > 1 } => (frame.Channel.Length, "Transmit antenna, for each receive antenna in turn"),
            _ => (frame.Channel.Length, "Antenna"),
        };
        panel.AddAxes(Indices(places), place, Padded(0.15, minRange: 6), "Gain (dB)");
        if (frame.Shape.Points > 1)
        {
            AddResponses(panel, frame);
            return panel;
        }

        IEnumerable<(double, double)> Gains(Complex[] gains) =>
            gains.Select((gain, antenna) => ((double)antenna, Decibels.FromPower(gain.Power())));
        panel.AddLine(Marks("true", MarkerType.Circle, 5, Figure.Colors[0]), Gains(frame.Channel));
        if (frame.Estimate is not null)
        {
            panel.AddLine(Marks("estimated", MarkerType.Cross, 6, Figure.Colors[1]), Gains(frame.Estimate));
        }

        return panel;
    }

    /// <summary>A line across the band for each of the first 8 antennas, with its estimates as dots.</summary>
    private static void AddResponses(PlotModel panel, FrameSnapshot frame)
    {
        int shown = Math.Min(frame.Settings.Antennas, Require.MaxAntennas);
        for (int antenna = 0; antenna < shown; antenna++)
        {
            OxyColor color = Figure.Colors[antenna % Figure.Colors.Length];
            IEnumerable<(double, double)> Gains(Complex[] gains) =>
                frame.GainsAcrossBand(gains, antenna, receive: 0).Select((gain, block) => ((double)block, gain));
            panel.AddLine(new LineSeries { Title = Invariant($"tx {antenna}"), Color = color }, Gains(frame.Channel));
            if (frame.Estimate is not null)
            {
                string? title = antenna == shown - 1 ? "estimated" : null;
                panel.AddLine(Marks(title, MarkerType.Circle, 1.5, color), Gains(frame.Estimate));
            }
        }
    }

    private static PlotModel Feedback(FrameSnapshot frame)
    {
        FrameMetrics metrics = frame.Metrics;
        double[] snr = [.. frame.SnrByPrecoder];
        PlotModel panel = Panel(
            frame.Shape.Subbands > 1 ? "Feedback of the first subband" : "Feedback",
            (metrics.FeedbackFrame is long from ? Invariant($"Chosen from frame {from}") : "No report yet")
                + Invariant($"; {metrics.SelectionLossDb:0.0} dB below the best")
                + (frame.Shape.Subbands > 1 ? " in all" : "")
        );
        panel.AddAxes(Indices(snr.Length), "Codebook entry", Padded(0.1, minRange: 2), "SNR after combining (dB)");
        panel.AddLine(
            Marks(null, MarkerType.Circle, 2.5, OxyColors.Gray),
            snr.Select((value, entry) => ((double)entry, value))
        );
        panel.AddLine(
            Marks(Invariant($"best, {metrics.BestPrecoder}"), MarkerType.Triangle, 7, Figure.Colors[2]),
            [(metrics.BestPrecoder, snr[metrics.BestPrecoder])]
        );
        panel.AddLine(
            Marks(Invariant($"used, {metrics.Precoder}"), MarkerType.Square, 4, Figure.Colors[1]),
            [(metrics.Precoder, snr[metrics.Precoder])]
        );
        return panel;
    }

    private static PlotModel Panel(string title, string subtitle) =>
        Figure.Panel(title, subtitle, LegendPosition.BottomCenter);

    private static LinearAxis Padded(double padding, double minRange) =>
        new()
        {
            MinimumPadding = padding,
            MaximumPadding = padding,
            MinimumRange = minRange,
        };

    private static LinearAxis Indices(int count) =>
        new()
        {
            Minimum = -0.5 - count / 64.0,
            Maximum = count - 0.5 + count / 64.0,
            MinimumMajorStep = 1,
            MinimumMinorStep = 1,
        };

    private static LineSeries Marks(string? title, MarkerType marker, double size, OxyColor color) =>
        new()
        {
            Title = title,
            Color = OxyColors.Transparent,
            LineStyle = LineStyle.None,
            MarkerType = marker,
            MarkerSize = size,
            MarkerFill = color,
            MarkerStroke = color,
        };
}
