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
        ("Type I, adaptive, pilots", Predicted with { CustomCodebook = OneBeamCodebooks.TypeOne }),
        ("64 lines, adaptive, pilots", Predicted with { CustomCodebook = OneBeamCodebooks.Packed }),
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
        Console.WriteLine(
            $"The 64 lines have a coherence of {OneBeamCodebooks.Coherence(OneBeamCodebooks.Packed):0.000}."
        );
        BerCurve[] shown = [.. curves[..^1].Where(curve => curve.Label != "ghc-tracking, stale"), limit];
        File.WriteAllText(svgPath, BerPlot.Svg(shown, "4x1, 16-QAM, equal power, Doppler 0.01, delay 12", "SNR (dB)"));
        ReportGoodput();
    }

    /// <summary>The same rivals on a coded OFDM link at 3.5 GHz, all on the same fades.</summary>
    private static void ReportGoodput()
    {
        LinkSettings slots = Predicted with
        {
            Waveform = Waveform.Ofdm,
            SubcarrierSpacingHz = 30_000,
            ResourceBlocks = 12,
            SubbandBlocks = 4,
            ReceiveAntennas = 2,
            Profile = Channel.DelayProfile.Standard("TDLA30"),
            Mcs = LinkSettings.AutoMcs,
            Harq = 4,
            Delay = 4,
            SnrDb = 10,
        };
        Console.WriteLine("| Speed (km/h) | ghc-tracking | Type I | 64 lines |\n| --- | --- | --- | --- |");
        foreach (int speed in (int[])[10, 30, 60])
        {
            const double CyclesPerSlotAtOneKmh = 3.5e9 / 3.6 / 299_792_458 * 0.5e-3;
            LinkSettings moving = slots with { Doppler = speed * CyclesPerSlotAtOneKmh };
            LinkSettings[] links =
            [
                moving with { Codebook = "ghc-tracking" },
                moving with { CustomCodebook = OneBeamCodebooks.TypeOne },
                moving with { CustomCodebook = OneBeamCodebooks.Packed },
            ];
            IEnumerable<string> cells = BerSweep
                .Run(links, new SweepOptions { Precision = 0.02 })
                .Select(result =>
                    $"{result.Blocks!.GoodputMbps:0.00} ± {result.Blocks.GoodputMbps * result.ThroughputError:0.00}"
                );
            Console.WriteLine($"| {speed} | {string.Join(" | ", cells)} |");
        }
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
