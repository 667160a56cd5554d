using GhcLink.Coding;
using GhcLink.Pipeline;

namespace GhcLink.Bench;

/// <summary>
/// The numbers of McsThresholds: the SNR for a BLER of 0.1 on the link without fading, to about 0.03 dB.
/// </summary>
internal static class Thresholds
{
    public static async Task ReportAsync()
    {
        foreach (int table in (int[])[1, 2])
        {
            List<double> found = [];
            foreach (Mcs mcs in Mcs.Table(table))
            {
                found.Add(
                    await SnrDbAsync(
                        new LinkSettings
                        {
                            Fading = FadingKind.None,
                            McsTable = table,
                            Mcs = mcs.Index,
                        },
                        mcs
                    )
                );
            }

            Console.WriteLine($"table {table}: [{string.Join(", ", found.Select(db => $"{db:0.00}"))}]");
        }
    }

    /// <summary>By halving the 4 dB above Shannon's limit, with more frames as the interval narrows.</summary>
    private static async Task<double> SnrDbAsync(LinkSettings link, Mcs mcs)
    {
        double snrDb = 10 * Math.Log10(Math.Pow(2, mcs.Efficiency) - 1) + 2;
        for (double step = 1; step > 0.01; step /= 2)
        {
            var options = new RunOptions { Frames = (long)Math.Clamp(100 / step, 200, 3000) };
            LinkStatus status = await new Link(link with { SnrDb = snrDb }, options).RunAsync();
            snrDb += status.Blocks!.Bler > 0.1 ? step : -step;
        }

        return snrDb;
    }
}
