using System.Globalization;
using GhcLink.Pipeline;

namespace GhcLink.Tests;

internal static class Links
{
    /// <summary>Turns a hang into a failure.</summary>
    public static readonly TimeSpan Hang = TimeSpan.FromMinutes(1);

    /// <summary>Runs a link and gives its metrics without the two fields that depend on how it was run.</summary>
    public static async Task<List<FrameMetrics>> MetricsAsync(this Link link)
    {
        List<FrameMetrics> rows = [];
        await link.Observe((in metrics, _) => rows.Add(metrics with { LatencyUs = 0, TimeSeconds = 0 }))
            .RunAsync()
            .WaitAsync(Hang);
        return rows;
    }

    public static Task<List<FrameMetrics>> MetricsAsync(LinkSettings settings, long frames, long start = 0) =>
        new Link(settings, new RunOptions { Frames = frames, StartFrame = start }).MetricsAsync();

    public static async Task<BerEstimate> BerAsync(LinkSettings settings, long frames) =>
        (await new Link(settings, new RunOptions { Frames = frames }).RunAsync().WaitAsync(Hang)).Ber;

    /// <summary>The rows of a file of independent figures, by column name.</summary>
    public static IEnumerable<Dictionary<string, string>> Table(string path)
    {
        string[][] lines = [.. File.ReadLines(path).Select(line => line.Split(','))];
        return lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary());
    }

    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(row[column], CultureInfo.InvariantCulture);

    public static LinkSettings Settings(this Dictionary<string, string> row) =>
        new()
        {
            Codebook = row["codebook"],
            Power = Enum.Parse<PowerMode>(row["power"], ignoreCase: true),
            Delay = (int)row.Number("delay"),
            Fading = FadingKind.Block,
        };
}
