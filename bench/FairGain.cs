using GhcLink.Analysis;
using GhcLink.Pipeline;

namespace GhcLink.Bench;

/// <summary>
/// The table and the plot of docs/fair-gain.md: one step at a time from the paper's codebook to the best link.
/// </summary>
internal static class FairGain
{
    private const double TargetBer = 1e-3;

    private static readonly LinkSettings Stale = new();
    private static readonly LinkSettings Rotated = Stale with { Codebook = "ghc-weighted", FeedbackTrust = 0 };
    private static readonly LinkSettings Predicted = Rotated with { Predictor = PredictorKind.Wiener };
    private static readonly LinkSettings Weighted = Predicted with { FeedbackTrust = null };
    private static readonly LinkSettings WithPilots = Weighted with { Csi = CsiMode.Pilots };

    private static readonly (string Label, LinkSettings Settings)[] Schemes =
    [
        ("ghc-real, stale", Stale),
        ("+ rotation", Rotated),
        ("+ prediction", Predicted),
        ("+ weighting: ghc-weighted", Weighted),
        ("+ pilots, overhead included", WithPilots),
        ("dft, stale", Stale with { Codebook = "dft" }),
        ("dft, prediction and pilots", WithPilots with { Codebook = "dft" }),
        ("nr, prediction and pilots", WithPilots with { Codebook = "nr" }),
    ];

    public static void Report(string svgPath)
    {
        var qam = Constellation.Qam(16);
        double Ideal(double snrDb) => BerTheory.IdealBeamforming(qam, snrDb, antennas: 4);
        BerCurve[] curves = [.. Schemes.Select(scheme => Measure(scheme.Label, scheme.Settings))];
        var limit = new BerCurve(
            "limit: unlimited, instant feedback",
            [.. Enumerable.Range(12, 10).Select(snrDb => CurvePoint.OfTheory(snrDb, Ideal(snrDb)))]
        );

        Console.WriteLine("| Link | SNR for a BER of 1e-3 (dB) |\n| --- | --- |");
        Array.ForEach(curves, curve => Console.WriteLine($"| {curve.Label} | {curve.Crossing(TargetBer):0.00} |"));
        Console.WriteLine($"| {limit.Label} | {BerTheory.SnrFor(TargetBer, Ideal):0.00} |");
        File.WriteAllText(
            svgPath,
            BerPlot.Svg([.. curves, limit], "4x1, 16-QAM, equal power, Doppler 0.01, delay 12", "SNR (dB)")
        );
    }

    private static BerCurve Measure(string label, LinkSettings settings)
    {
        double overheadDb = Scoreboard.PilotOverheadDb(settings, dataPower: 1);
        IReadOnlyList<SweepResult> results = BerSweep.Run(
            Enumerable.Range(12, 10).Select(snrDb => settings with { SnrDb = snrDb - overheadDb }),
            new SweepOptions { Precision = 0.02, MaxBits = 600_000_000 }
        );
        return new BerCurve(
            label,
            [.. results.Select(result => CurvePoint.Of(result) with { X = result.Settings.SnrDb + overheadDb })]
        );
    }
}
