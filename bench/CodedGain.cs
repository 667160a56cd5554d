using GhcLink.Analysis;
using GhcLink.Pipeline;

namespace GhcLink.Bench;

/// <summary>The plot and the table of docs/coding.md: what each precoder is worth to a link that adapts.</summary>
internal static class CodedGain
{
    private static readonly LinkSettings Stale = new() { Mcs = LinkSettings.AutoMcs, Csi = CsiMode.Pilots };
    private static readonly LinkSettings Predicted = Stale with { Predictor = PredictorKind.Adaptive };

    public static void Report(string svgPath) =>
        Compare(
            svgPath,
            "4x1, adaptive MCS, pilots, Doppler 0.01, delay 12",
            [
                ("ghc-tracking, adaptive", Predicted with { Codebook = "ghc-tracking" }),
                ("dft, adaptive", Predicted with { Codebook = "dft" }),
                ("dft, stale", Stale with { Codebook = "dft" }),
                ("ghc-real, stale", Stale),
            ]
        );

    /// <summary>The spectral efficiency of the coded points of one curve.</summary>
    public static ThroughputCurve Of(string label, IEnumerable<SweepResult> results) =>
        new(label, [.. results.Select(result => (result.Settings.SnrDb, result.Blocks!.SpectralEfficiency)).Order()]);

    /// <summary>Where the curve first rises to a level, straight between neighbours; null if it does not.</summary>
    public static double? Crossing(this ThroughputCurve curve, double level)
    {
        foreach (((double X, double Y) below, (double X, double Y) above) in curve.Points.Zip(curve.Points.Skip(1)))
        {
            if (below.Y < level && above.Y >= level)
            {
                return double.Lerp(below.X, above.X, (level - below.Y) / (above.Y - below.Y));
            }
        }

        return null;
    }

    private static void Compare(string svgPath, string title, (string Label, LinkSettings Link)[] links)
    {
        ThroughputCurve[] curves = [.. links.Select(each => Measure(each.Label, each.Link))];
        File.WriteAllText(
            svgPath,
            CurveStyle.Svg([ThroughputPlot.Panel(curves, title, "SNR (dB)")], [.. curves.Select(curve => curve.Label)])
        );
        Console.WriteLine("| Link | SNR for 1.5 bits a symbol (dB) | For 3 bits | For 4.5 bits |");
        foreach (ThroughputCurve curve in curves)
        {
            Console.WriteLine(
                $"| {curve.Label} | {curve.Crossing(1.5):0.0} | {curve.Crossing(3):0.0} | {curve.Crossing(4.5):0.0} |"
            );
        }
    }

    private static ThroughputCurve Measure(string label, LinkSettings link) =>
        Of(
            label,
            BerSweep.Run(
                Enumerable.Range(0, 13).Select(step => link with { SnrDb = 2 * step - 2 }),
                new SweepOptions { Precision = 0.03 }
            )
        );
}
