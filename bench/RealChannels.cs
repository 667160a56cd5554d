using GhcLink.Analysis;
using GhcLink.Channel;
using GhcLink.IO;
using GhcLink.Pipeline;
using GhcLink.Randomness;

namespace GhcLink.Bench;

/// <summary>The tables of docs/fair-gain.md on channels that are not ideal.</summary>
internal static class RealChannels
{
    private const double TargetBer = 1e-3;

    private static readonly LinkSettings Dft = new() { Codebook = "dft" };
    private static readonly LinkSettings DftWithPilots = Dft with { Csi = CsiMode.Pilots };
    private static readonly LinkSettings Weighted = DftWithPilots with
    {
        Codebook = "ghc-weighted",
        Predictor = PredictorKind.Wiener,
    };
    private static readonly LinkSettings Tracking = DftWithPilots with
    {
        Codebook = "ghc-tracking",
        Predictor = PredictorKind.Adaptive,
    };

    private delegate Task<double> BerOf(LinkSettings settings);

    public static async Task ReportAsync(string? traces)
    {
        (string Name, BerOf Ber)[] hard =
        [
            ("Clarke", Swept(link => link)),
            ("Clarke, turning 0.1 cycles a frame", Swept(Turned(frame => 0.1 * frame))),
            (
                "Clarke, a random phase on each frame",
                Swept(Turned(frame => new RandomKey(1, Draw.Search, frame).Uniform(0)))
            ),
            .. from name in traces is null ? [] : (string[])["robot-nlos", "robot-los", "robot-nlos-jumps"]
            select (name, InPieces(traces, name, 0.0205, delay: 6, uncounted: 256)),
        ];
        Console.WriteLine(
            "| Channel | dft, stale (dB) | Gain of ghc-weighted, wiener | Gain of ghc-tracking, adaptive |"
        );
        foreach ((string name, BerOf ber) in hard)
        {
            double stale = await SnrNeededAsync(ber, Dft);
            Console.WriteLine(
                $"| {name} | {stale:0.00} | {stale - await SnrNeededAsync(ber, Weighted):0.00} | {stale - await SnrNeededAsync(ber, Tracking):0.00} |"
            );
        }

        (string Name, BerOf Ber)[] others =
        [
            .. from doppler in (double[])[0.001, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2]
            select ($"Doppler {doppler}", Swept(link => link with { Doppler = doppler })),
            .. from name in traces is null ? [] : (string[])["room-2x2"]
            select (name, Swept(OnTrace(traces, name, 0.001, delay: 12))),
        ];
        Console.WriteLine("\n| Channel | Gain over dft with pilots | With 1% feedback errors |");
        foreach ((string name, BerOf ber) in others)
        {
            async Task<double> Gain(double errors) =>
                await SnrNeededAsync(ber, DftWithPilots with { FeedbackBer = errors })
                - await SnrNeededAsync(ber, Tracking with { FeedbackBer = errors });
            Console.WriteLine($"| {name} | {await Gain(0):0.00} | {await Gain(0.01):0.00} |");
        }
    }

    /// <summary>By the secant method on the logarithm of the BER, with the pilots' overhead added.</summary>
    private static async Task<double> SnrNeededAsync(BerOf ber, LinkSettings settings)
    {
        async Task<double> Excess(double snrDb) =>
            Math.Log10((await ber(settings with { SnrDb = snrDb }) + 1e-9) / TargetBer);
        (double snrDb, double excess, double slope) = (17, await Excess(17), -0.25);
        for (int tries = 0; tries < 8 && Math.Abs(excess / slope) > 0.25; tries++)
        {
            double step = Math.Clamp(-excess / slope, -4, 4),
                next = await Excess(snrDb += step);
            (slope, excess) = (Math.Min(-0.02, (next - excess) / step), next);
        }

        return snrDb - excess / slope + settings.WaveformRecipe.PilotOverheadDb(settings, dataPower: 1);
    }

    private static BerOf Swept(Func<LinkSettings, LinkSettings> channel) =>
        settings =>
            Task.FromResult(
                BerSweep
                    .Run([channel(settings)], new SweepOptions { Precision = 0.02, MaxBits = 300_000_000 })[0]
                    .Ber.Ber
            );

    private static Func<LinkSettings, LinkSettings> Turned(Func<long, double> turns) =>
        link =>
            link with
            {
                FrameSymbols = 32,
                CustomFading = () => new Reworked(new JakesFading(4, link.Doppler, link.Seed), 0, long.MaxValue, turns),
            };

    private static Func<LinkSettings, LinkSettings> OnTrace(string? folder, string name, double doppler, int delay)
    {
        ChannelTrace trace = ChannelTrace.Open(Path.Combine(folder!, $"{name}.cf32"), 4);
        return link => link with { CustomFading = trace.CreateModel, Doppler = doppler, Delay = delay };
    }

    /// <summary>Each recording in a trace is run alone, and its first frames are left for learning.</summary>
    private static BerOf InPieces(string? folder, string name, double doppler, int delay, int uncounted) =>
        async settings =>
        {
            LinkSettings whole = OnTrace(folder, name, doppler, delay)(settings);
            (long errors, long bits) = (0, 0);
            foreach (string line in File.ReadLines(Path.Combine(folder!, "pieces.csv")))
            {
                if (
                    line.Split(',') is [string trace, string first, string frames, ..]
                    && trace == name.Replace("-jumps", "")
                )
                {
                    LinkSettings piece = whole with
                    {
                        CustomFading = () =>
                            new Reworked(whole.CustomFading!(), long.Parse(first), long.Parse(frames), _ => 0),
                    };
                    BerEstimate ber = (await new Link(piece, new RunOptions { StartFrame = uncounted }).RunAsync()).Ber;
                    (errors, bits) = (errors + ber.Errors, bits + ber.Bits);
                }
            }

            return (double)errors / bits;
        };

    /// <summary>A stretch of another model's frames, each with a phase that is common to the antennas.</summary>
    private sealed class Reworked(IFadingModel model, long first, long length, Func<long, double> turns) : IFadingModel
    {
        public long Length => length;

        public void Sample(long frame, Span<Complex> channel)
        {
            model.Sample(first + frame, channel);
            Complex turn = Complex.FromPolarCoordinates(1, Math.Tau * turns(frame));
            foreach (ref Complex gain in channel)
            {
                gain *= turn;
            }
        }
    }
}
