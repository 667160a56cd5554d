using GhcLink.Pipeline;
using Spectre.Console;
using Link = GhcLink.Pipeline.Link;

namespace GhcLink.Cli;

/// <summary>Shows a running link on standard error. It polls, so it skips frames and never slows the link.</summary>
internal sealed class LiveView(Link link)
{
    private const string Levels = "▁▂▃▄▅▆▇█";
    private const int SparklineLength = 48,
        BarWidth = 10,
        PrecoderCells = 64;
    private const double SparklineBelowDb = 12,
        SparklineAboveDb = 8;

    private readonly Queue<double> recentSnr = new();
    private readonly Queue<int> recentMcs = new();
    private readonly Queue<LinkStatus> recent = new();

    /// <summary>
    /// Redraws in place on a terminal, and otherwise writes a line each second, until <paramref name="run"/> ends.
    /// </summary>
    public static Task ShowAsync(Link link, Task run, bool interactive) =>
        interactive ? new LiveView(link).DrawAsync(run) : LogAsync(link, run);

    private static async Task LogAsync(Link link, Task run)
    {
        while (await Task.WhenAny(run, Task.Delay(1000)) != run)
        {
            LinkStatus status = link.Status;
            BerEstimate ber = status.Segments is [.., var current] ? current.Ber : status.Ber;
            Terminal.Say(
                $"{status.Seconds:0.0} s: {status.Frames} frames, {status.Msps:0.000} Msamples/s, "
                    + $"{status.LateFrames} late, "
                    + (CurrentBlocks(status) is { } blocks ? DescribeBlocks.Line(blocks) : $"BER {Describe.Ber(ber)}")
            );
        }
    }

    private async Task DrawAsync(Task run)
    {
        IAnsiConsole console = Terminal.View = Terminal.CreateConsole();
        try
        {
            await console
                .Live(Render(link.Status))
                .AutoClear(true)
                .Cropping(VerticalOverflowCropping.Bottom)
                .StartAsync(async context =>
                {
                    do
                    {
                        context.UpdateTarget(Render(link.Status));
                    } while (await Task.WhenAny(run, Task.Delay(200)) != run);
                });
        }
        finally
        {
            Terminal.View = null;
        }
    }

    private Panel Render(LinkStatus status)
    {
        // Rates and loads are those of the last second or so.
        LinkStatus before = Remember(recent, status, 6).Peek();
        double seconds = status.Seconds - before.Seconds;
        double msps = seconds > 0 ? (status.Samples - before.Samples) / seconds / 1e6 : 0;
        string target = link.Options.Paced ? $"of {link.Options.SampleRate / 1e6:0.###}" : "unpaced";

        var grid = new Grid().AddColumn(new GridColumn().NoWrap()).AddColumn();
        void Row(string label, string? text, Color? color = null)
        {
            if (text is not null)
            {
                grid.AddRow(new Text(label, new Style(decoration: Decoration.Dim)), new Text(text, new Style(color)));
            }
        }

        Row("Link", Describe.Link(link.Settings));
        if (CurrentBlocks(status) is BlockSummary blocks && status.LastFrame?.Block is BlockMetrics block)
        {
            string residual = $"; {blocks.GivenUp:N0} given up";
            Row("BLER", DescribeBlocks.Bler(blocks) + residual, Color.Green);
            Row("Goodput", DescribeBlocks.Goodput(blocks), Color.Green);
            Row("MCS", $"{block.Mcs,2}, mean {blocks.MeanMcs,4:0.0} {McsSparkline(block)}", Color.DeepSkyBlue3);
        }

        bool coded = link.Settings.IsCoded;
        (string label, string ber) = Describe.BerRow(status.Segments is [.., var now] ? now.Ber : status.Ber, coded);
        Row(label, ber, coded ? null : Color.Green);
        Row("SNR", Sparkline(status), Color.DeepSkyBlue3);
        Row(
            "Precoders",
            !DescribeWaveform.HasPrecoder(link.Settings) ? null
            : status.LastFrame?.BeamShare is double share ? $"a tracked beam with {100 * share:0}% of the power"
            : DescribeWaveform.WhichSubband(link.Settings) + PrecoderUse(status)
        );
        Row("Rate", $"{msps:0.00} Msamples/s {target}, {status.Frames:N0} frames in {status.Seconds:0.0} s");
        grid.AddRow(new Text("Load", new Style(decoration: Decoration.Dim)), Loads(status, before, seconds));
        Row("Power", Describe.ExtraPower(link.Codebook), Color.Orange3);
        Row("Late", Describe.Lateness(status), Color.Red);
        return new Panel(grid)
            .RoundedBorder()
            .Header(status.State == LinkState.Paused ? " ghclink, paused " : " ghclink, Ctrl-C stops ");
    }

    private static BlockSummary? CurrentBlocks(LinkStatus status) =>
        status.Segments is [.., var current] ? current.Blocks : null;

    private static Queue<T> Remember<T>(Queue<T> queue, T item, int most)
    {
        queue.Enqueue(item);
        if (queue.Count > most)
        {
            queue.Dequeue();
        }

        return queue;
    }

    private static char Level(double fraction) =>
        Levels[(int)Math.Clamp(fraction * Levels.Length, 0, Levels.Length - 1)];

    private string Sparkline(LinkStatus status)
    {
        if (status.LastFrame is not FrameMetrics last)
        {
            return "";
        }

        double floor = link.Settings.SampleSnrDb + Decibels.FromPower(link.Settings.ReceiveAntennas) - SparklineBelowDb;
        string line = string.Concat(
            Remember(recentSnr, last.SnrDb, SparklineLength)
                .Select(snr => Level((snr - floor) / (SparklineBelowDb + SparklineAboveDb)))
        );
        return $"{last.SnrDb,5:0.0} dB {line}";
    }

    private string McsSparkline(BlockMetrics newest)
    {
        double rows = Coding.Mcs.Table(link.Settings.McsTable).Count;
        return string.Concat(Remember(recentMcs, newest.Mcs, SparklineLength).Select(mcs => Level(mcs / rows)));
    }

    private static string PrecoderUse(LinkStatus status)
    {
        IReadOnlyList<long> use = status.PrecoderUse;
        if (use.Count <= 8)
        {
            return string.Join("  ", use.Select((count, index) => $"#{index} {100.0 * count / use.Sum():0}%"));
        }

        long[] cells = [.. use.Chunk((use.Count + PrecoderCells - 1) / PrecoderCells).Select(chunk => chunk.Sum())];
        return string.Concat(cells.Select(count => count == 0 ? ' ' : Level((double)count / cells.Max())));
    }

    private static Text Loads(LinkStatus status, LinkStatus before, double seconds)
    {
        string[] cells =
        [
            .. status.Stages.Select(
                (stage, index) =>
                {
                    double load =
                        seconds > 0 && index < before.Stages.Count
                            ? Math.Min(1, (stage.BusySeconds - before.Stages[index].BusySeconds) / seconds)
                            : 0;
                    string bar = new string('━', (int)Math.Round(load * BarWidth)).PadRight(BarWidth, '·');
                    return $"{stage.Name, -12}{bar}{100 * load, 6:0.0}%";
                }
            ),
        ];
        int rows = (cells.Length + 1) / 2;
        return new Text(
            string.Join(
                "\n",
                cells.Take(rows).Select((cell, row) => $"{cell}    {cells.ElementAtOrDefault(rows + row)}")
            )
        );
    }
}
