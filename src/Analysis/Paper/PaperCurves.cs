using GhcLink.Tx;

namespace GhcLink.Analysis;

/// <summary>One panel of Figure 3 or 4.</summary>
internal sealed record PaperPanel(int Qam, int Delay, PowerMode Power);

/// <summary>The BER of every scheme in the paper's Monte Carlo model, simulated and from theory.</summary>
internal sealed class PaperCurves
{
    public const double TargetBer = 1e-3,
        LowestBer = 1e-5;
    public const int StaleDelay = 12;

    public static readonly string[] Schemes =
    [
        "ghc-real",
        "ghc-complex",
        "dft",
        "hadamard",
        "diagonal",
        "dfrst",
        "ghc-real-literal",
        "ghc-complex-literal",
        "lte",
        "nr",
        "none",
    ];

    public static readonly PaperPanel[] FigureThree =
    [
        new(16, 0, PowerMode.Paper),
        new(16, 0, PowerMode.Equal),
        new(64, 0, PowerMode.Paper),
        new(64, 0, PowerMode.Equal),
    ];

    public static readonly PaperPanel[] FigureFour =
    [
        new(16, StaleDelay, PowerMode.Paper),
        new(16, StaleDelay, PowerMode.Equal),
    ];

    private const int StepDb = 2;

    /// <summary>
    /// Points near the BER that gains are read at get a tight interval, and deep ones an affordable one.
    /// </summary>
    private static readonly (double Above, SweepOptions Options)[] Effort =
    [
        (4e-4, new() { Precision = 0.05 }),
        (0, new() { Precision = 0.2, MaxBits = 150_000_000 }),
    ];

    private readonly LinkTheory theory = new();
    private readonly Dictionary<LinkSettings, SweepResult> results = [];

    public void Simulate(int? threads, Action<int, int> progress, CancellationToken cancellationToken)
    {
        LinkSettings[] curves =
        [
            .. FigureThree
                .Concat(FigureFour)
                .SelectMany(panel => Schemes.Select(scheme => Settings(scheme, panel)))
                .Distinct(),
        ];
        LinkSettings[] points =
        [
            .. curves.AsParallel().AsOrdered().WithCancellation(cancellationToken).SelectMany(Points),
        ];
        foreach (
            var group in points
                .GroupBy(point => Effort.First(effort => theory.Ber(point) > effort.Above).Options)
                .OrderByDescending(group => group.Key.Precision)
        )
        {
            new SweepScheduler([.. group], group.Key with { Threads = threads }, theory).Run(
                result =>
                {
                    results[result.Settings] = result;
                    progress(results.Count, points.Length);
                },
                cancellationToken
            );
        }
    }

    public IEnumerable<SweepResult> Results(string scheme, PaperPanel panel) =>
        Points(Settings(scheme, panel)).Select(point => results[point]);

    public BerCurve Curve(string scheme, PaperPanel panel) =>
        new(scheme, [.. Results(scheme, panel).Select(CurvePoint.Of)]);

    /// <summary>From theory, which has no sampling error to speak of.</summary>
    public double SnrNeeded(string scheme, PaperPanel panel)
    {
        LinkSettings settings = Settings(scheme, panel);
        return BerTheory.SnrFor(TargetBer, snrDb => theory.Ber(settings with { SnrDb = snrDb })!.Value)!.Value;
    }

    /// <summary>A scheme that the paper prints at unit power is one curve for both panels.</summary>
    private static LinkSettings Settings(string scheme, PaperPanel panel) =>
        new()
        {
            Codebook = scheme,
            Power = Math.Abs(Codebooks.Create(scheme).MeanPower - 1) < 1e-9 ? PowerMode.Equal : panel.Power,
            Qam = panel.Qam,
            Delay = panel.Delay,
            Fading = FadingKind.Block,
        };

    /// <summary>From 0 dB to the first point below the lowest BER.</summary>
    private IEnumerable<LinkSettings> Points(LinkSettings curve) =>
        Enumerable
            .Range(0, 50)
            .Select(step => curve with { SnrDb = StepDb * step })
            .TakeWhile(point => theory.Ber(point with { SnrDb = point.SnrDb - StepDb }) >= LowestBer);
}
