using GhcLink.Analysis;
using GhcLink.Channel;
using GhcLink.Pipeline;

namespace GhcLink.Bench;

/// <summary>The tables and the plot of docs/layers.md.</summary>
internal static class LayerGain
{
    private const int Learning = 1000,
        Counted = 3000;

    private static readonly double[] Snrs = [-5, 0, 5, 10, 15, 20, 25, 30];

    private static readonly LinkSettings Link = new()
    {
        Waveform = Waveform.Ofdm,
        SubcarrierSpacingHz = 30_000,
        ResourceBlocks = 12,
        ReceiveAntennas = 4,
        Profile = DelayProfile.Standard("TDLA30"),
        Doppler = 0.015,
        Csi = CsiMode.Pilots,
        Mcs = LinkSettings.AutoMcs,
        Harq = 4,
        Delay = 4,
        Layers = LinkSettings.AutoLayers,
        Codebook = "nr",
    };

    public static async Task ReportRanksAsync(ulong seed)
    {
        Console.WriteLine("| SNR (dB) | 1 layer | 2 | 3 | 4 | `auto` | Its mean layers | Over the best fixed rank |");
        foreach (double snrDb in Snrs)
        {
            LinkStatus[] runs = await Task.WhenAll(
                ((int[])[1, 2, 3, 4, LinkSettings.AutoLayers]).Select(layers =>
                    RunAsync(Link with { Layers = layers, SnrDb = snrDb, Seed = seed })
                )
            );
            double[] goodputs = Array.ConvertAll(runs, Goodput);
            Console.WriteLine(
                $"| {snrDb} | {string.Join(" | ", goodputs.Select(each => $"{each:0.0}"))} | "
                    + $"{runs[^1].MeanLayers:0.0} | {goodputs[^1] / goodputs[..^1].Max():0.00} |"
            );
        }
    }

    public static async Task ReportCodebooksAsync(string svgPath)
    {
        double[] snrs = [-5, 0, 5, 10, 15, 20];
        List<ThroughputCurve> curves = [];
        Console.WriteLine(
            $"| Codebook | Index bits | Mean bits a slot | {string.Join(" | ", snrs.Select(db => $"{db} dB"))} |"
        );
        foreach (
            (string name, int bits) in ((string, int)[])
                [("grassmann", 6), ("grassmann", 5), ("dft", 6), ("nr", 6), ("ghc-real", 6), ("none", 6)]
        )
        {
            LinkSettings link = Link with { ReceiveAntennas = 2, Codebook = name, IndexBits = bits };
            LinkStatus[] runs = await Task.WhenAll(snrs.Select(snrDb => RunAsync(link with { SnrDb = snrDb })));
            string size = string.Join(
                " or ",
                ((int[])[1, 2])
                    .Select(layers => (link with { Layers = layers }).CreateCodebook().FeedbackBits)
                    .Distinct()
            );
            curves.Add(new($"{name}, {size} bits", [.. snrs.Zip(runs.Select(Goodput))]));
            Console.WriteLine(
                $"| `{name}` | {size} | {runs.Average(run => run.FeedbackBits):0.#} | "
                    + $"{string.Join(" | ", runs.Select(run => $"{Goodput(run):0.00}"))} |"
            );
        }

        var panel = ThroughputPlot.Panel(curves, "4x2 on TDLA30 at 30 Hz, with rank adaptation", "SNR (dB)");
        panel.Subtitle = "Each report also has a bit of rank, four of CQI and an acknowledgement.";
        panel.Axes[1].Title = "Goodput (Mbit/s)";
        File.WriteAllText(svgPath, CurveStyle.Svg([panel], [.. curves.Select(curve => curve.Label)]));
    }

    private static double Goodput(LinkStatus status) => status.Segments[^1].Blocks!.GoodputMbps;

    /// <summary>A change that changes nothing starts the segment that is counted.</summary>
    private static Task<LinkStatus> RunAsync(LinkSettings settings) =>
        new Link(settings, new RunOptions { Frames = Learning + Counted, Threads = 1 })
            .Schedule(Learning, now => now)
            .RunAsync();
}
