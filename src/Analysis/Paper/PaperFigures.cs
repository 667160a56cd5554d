using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace GhcLink.Analysis;

/// <summary>The paper's four figures, each as SVG and as the CSV of what it draws.</summary>
internal static class PaperFigures
{
    /// <summary>The paper's two codebooks and their main rivals, with the subject on top.</summary>
    private static readonly string[] Drawn = ["hadamard", "dft", "ghc-complex", "ghc-real"];

    /// <summary>The finding in one panel: the same codebook with and without its extra power.</summary>
    public static string Power(PaperCurves curves)
    {
        PaperPanel printed = PaperCurves.FigureFour[0];
        PaperPanel equal = PaperCurves.FigureFour[1];
        string extra = Claim.Fixed(PaperGains.ExtraPowerDb("ghc-real"), 2);
        BerCurve[] shown =
        [
            curves.Curve("ghc-real", printed) with { Label = $"GHC as printed, with {extra} dB more power", Look = new(1, 1) },
            curves.Curve("dft", equal) with { Label = "DFT", Look = new(2, 2) },
            curves.Curve("hadamard", equal) with { Label = "Hadamard", Look = new(0, 4) },
            curves.Curve("ghc-real", equal) with { Label = "GHC at equal power, on top of Hadamard", Look = new(1, 0) },
        ];
        PlotModel panel = BerPlot.Panel(
            shown,
            "The Golden-Hadamard codebook's gain is its extra power",
            $"SNR (dB), with four antennas, 16-QAM and feedback delayed {equal.Delay} frames",
            LegendPosition.BottomLeft,
            PaperCurves.LowestBer
        );
        return Figure.Svg([panel], 1, 720, 500);
    }

    public static (string Svg, string Csv) Codewords((string Title, Complex[] Codeword)[] panels) =>
        (
            Figure.Svg([.. panels.Select(panel => CodewordPanel(panel.Title, panel.Codeword))], 2, 460, 340),
            "codeword,antenna,slot,position,re,im,magnitude\n"
                + string.Concat(
                    from panel in panels
                    from cell in panel.Codeword.Index()
                    select Csv.Line([
                        panel.Title,
                        $"{cell.Index / 2 + 1}",
                        $"{cell.Index % 2 + 1}",
                        OnDiagonal(cell.Index) ? "diagonal" : "anti-diagonal",
                        Claim.Fixed(cell.Item.Real, 6),
                        Claim.Fixed(cell.Item.Imaginary, 6),
                        Claim.Fixed(cell.Item.Magnitude, 6),
                    ])
                )
        );

    public static (string Svg, string Csv) Ber(PaperCurves curves, PaperPanel[] panels) =>
        (
            Figure.Svg([.. panels.Select(panel => BerPanel(curves, panel, panels))], 2, 640, 560),
            "codebook,power,qam,doppler,delay,snr_db,bits,bit_errors,ber,ber_low,ber_high,ber_theory\n"
                + string.Concat(
                    from panel in panels
                    from scheme in PaperCurves.Schemes
                    from result in curves.Results(scheme, panel)
                    let ber = result.Ber
                    select Csv.Line([
                        scheme,
                        panel.Power.ToString().ToLowerInvariant(),
                        $"{panel.Qam}",
                        Csv.Number(result.Settings.Doppler),
                        $"{panel.Delay}",
                        Csv.Number(result.Settings.SnrDb),
                        $"{ber.Bits}",
                        $"{ber.Errors}",
                        .. ((double?[])[ber.Ber, ber.Low, ber.High, result.Theory]).Select(x => Csv.Number(x, "G4")),
                    ])
                )
        );

    private static bool OnDiagonal(int cell) => cell / 2 % 2 == cell % 2;

    private static PlotModel BerPanel(PaperCurves curves, PaperPanel panel, PaperPanel[] all)
    {
        string title =
            $"{Constellation.Qam(panel.Qam)}, {(panel.Delay == 0 ? "perfect feedback" : $"feedback delayed {panel.Delay} frames")}, "
            + (panel.Power == PowerMode.Paper ? "the paper's power" : "equal power");
        PlotModel plot = BerPlot.Panel(
            [.. Drawn.Select((scheme, i) => curves.Curve(scheme, panel) with { Look = CurveLook.Own(Drawn.Length - 1 - i) })],
            title,
            "SNR (dB)",
            LegendPosition.BottomLeft,
            PaperCurves.LowestBer
        );

        // Panels side by side share a scale, so that a shift between them is a real one.
        plot.Axes[0].Maximum = all.Where(other => other.Qam == panel.Qam)
            .Max(other => Drawn.Max(scheme => curves.Curve(scheme, other).Points[^1].X));
        return plot;
    }

    private static PlotModel CodewordPanel(string title, Complex[] codeword)
    {
        PlotModel panel = Figure.Panel(title, null, LegendPosition.BottomCenter);
        panel.AddAxes(
            new LinearAxis
            {
                Minimum = 0.7,
                Maximum = codeword.Length / 2 + 0.3,
                MajorStep = 1,
                MinorStep = 1,
            },
            "Antenna (row of the codeword)",
            new LinearAxis
            {
                Minimum = -0.1,
                Maximum = 1.6,
                MajorStep = 0.5,
            },
            "Magnitude"
        );
        foreach (bool diagonal in (bool[])[true, false])
        {
            OxyColor color = Figure.Colors[diagonal ? 1 : 0];
            var line = new LineSeries
            {
                Title = diagonal ? "diagonal" : "anti-diagonal",
                Color = color,
                MarkerFill = color,
                MarkerSize = 4,
                LineStyle = diagonal ? LineStyle.Solid : LineStyle.Dash,
                MarkerType = diagonal ? MarkerType.Circle : MarkerType.Triangle,
            };
            panel.AddLine(
                line,
                codeword
                    .Index()
                    .Where(cell => OnDiagonal(cell.Index) == diagonal)
                    .Select(cell => (cell.Index / 2 + 1.0, cell.Item.Magnitude))
            );
        }

        return panel;
    }
}
