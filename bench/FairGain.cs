using GhcLink.Analysis;
using GhcLink.Pipeline;

namespace GhcLink.Bench;

/// <summary>
/// The table and the plot of docs/fair-gain.md: from the paper's codebook to the best link on ideal fading.
/// </summary>
internal static class FairGain
{
    private const double TargetBer = 1e-3;

    private static readonly LinkSettings Stale = new();
    private static readonly LinkSettings Predicted = new()
    {
        Codebook = "dft",
        Csi = CsiMode.Pilots,
        Predictor = PredictorKind.Adaptive,
    };

    private static readonly (string Label, LinkSettings Settings)[] Schemes =
    [
        ("ghc-real, stale", Stale),
        ("dft, stale", Stale with { Codebook = "dft" }),
        ("ghc-tracking, stale", Stale with { Codebook = "ghc-tracking" }),
        ("dft, adaptive, pilots", Predicted),
        (
            "ghc-weighted, wiener, pilots",
            Predicted with
            {
                Codebook = "ghc-weighted",
                Predictor = PredictorKind.Wiener,
            }
        ),
        ("ghc-tracking, adaptive, pilots", Predicted with { Codebook = "ghc-tracking" }),
        ("ghc-tracking, adaptive", Predicted with { Codebook = "ghc-tracking", Csi = CsiMode.Perfect }),
    ];

    public static void Report(string svgPath)
    {
        var qam = Constellation.Qam(16);
        double Ideal(double snrDb) => BerTheory.IdealBeamforming(qam, snrDb, antennas: 4);
        BerCurve[] curves = [.. Schemes.Select(scheme => Measure(scheme.Label, scheme.Settings))];
        var limit = new BerCurve(
            "limit: unlimited, instant feedback",
            [
                .. Enumerable
                    .Range(12, 10)
                    .Select(snrDb => new CurvePoint(snrDb, double.NaN, Ideal(snrDb), Ideal(snrDb), Ideal(snrDb))),
            ]
        );

        Console.WriteLine("| Link | SNR for a BER of 1e-3 (dB) |\n| --- | --- |");
        Array.ForEach(curves, curve => Console.WriteLine($"| {curve.Label} | {curve.Crossing(TargetBer):0.00} |"));
        Console.WriteLine($"| {limit.Label} | {BerTheory.SnrFor(TargetBer, Ideal):0.00} |");
        File.WriteAllText(
            svgPath,
            BerPlot.Svg([.. curves[..^1], limit], "4x1, 16-QAM, equal power, Doppler 0.01, delay 12", "SNR (dB)")
        );
    }

    private static BerCurve Measure(string label, LinkSettings settings)
    {
        double overheadDb = settings.WaveformRecipe.PilotOverheadDb(settings, dataPower: 1);
        IReadOnlyList<SweepResult> results = BerSweep.Run(
            Enumerable.Range(12, 10).Select(snrDb => settings with { SnrDb = snrDb - overheadDb }),
            new SweepOptions { Precision = 0.02, MaxBits = 300_000_000 }
        );
        return new BerCurve(
            label,
            [.. results.Select(result => CurvePoint.Of(result) with { X = result.Settings.SnrDb + overheadDb })]
        );
    }
}
