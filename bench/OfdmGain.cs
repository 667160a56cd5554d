using GhcLink.Analysis;
using GhcLink.Channel;
using GhcLink.Pipeline;

namespace GhcLink.Bench;

/// <summary>The plot and the table of docs/ofdm.md: what each precoder is worth in throughput on multipath.</summary>
internal static class OfdmGain
{
    private const int Learning = 1000,
        Counted = 4000;

    private static readonly string[] Codebooks = ["ghc-tracking", "dft", "ghc-real", "none"];

    private static readonly LinkSettings Link = new()
    {
        Waveform = Waveform.Ofdm,
        ResourceBlocks = 24,
        SubbandBlocks = 2,
        ReceiveAntennas = 2,
        Csi = CsiMode.Pilots,
        Predictor = PredictorKind.Adaptive,
        Mcs = LinkSettings.AutoMcs,
    };

    public static async Task ReportAsync(string svgPath)
    {
        List<OxyPlot.PlotModel> panels = [];
        Console.WriteLine("| Profile | Codebook | SNR for 3 bits a symbol (dB) |");
        foreach (string profile in (string[])["TDLA30", "TDLC300"])
        {
            List<ThroughputCurve> curves = [];
            foreach (string codebook in Codebooks)
            {
                LinkSettings link = Link with { Profile = DelayProfile.Standard(profile), Codebook = codebook };
                curves.Add(
                    new(
                        codebook,
                        await Task.WhenAll(
                            ((double[])[-4, 0, 4, 8, 12, 16]).Select(snrDb => MeasureAsync(link with { SnrDb = snrDb }))
                        )
                    )
                );
                Console.WriteLine($"| {profile} | {codebook} | {curves[^1].Crossing(3):0.0} |");
            }

            panels.Add(
                ThroughputPlot.Panel(curves, $"{profile} at 10 Hz, 4x2, a precoder for every 2 blocks", "SNR (dB)")
            );
        }

        File.WriteAllText(svgPath, CurveStyle.Svg(panels, Codebooks));
    }

    /// <summary>A change that changes nothing starts the segment that is counted.</summary>
    private static async Task<(double, double)> MeasureAsync(LinkSettings settings)
    {
        LinkStatus status = await new Link(settings, new RunOptions { Frames = Learning + Counted, Threads = 1 })
            .Schedule(Learning, now => now)
            .RunAsync();
        return (settings.SnrDb, status.Segments[^1].Blocks!.SpectralEfficiency);
    }
}
