using Spectre.Console;
using Link = GhcLink.Pipeline.Link;

namespace GhcLink.Cli;

/// <summary>Shows a running link on standard error. It polls, so it skips frames and never slows the link.</summary>
internal sealed class LiveView(Link link, bool interactive)
{
    private const string Levels = "▁▂▃▄▅▆▇█";
    private const int SparklineLength = 48,
        BusiestStages = 3,
        PrecoderCells = 64,
        TextMargin = 24,
        FewestChartColumns = 90;
    private const double SparklineBelowDb = 12,
        SparklineAboveDb = 8;

    private readonly LiveCharts? charts = interactive ? new(link) : null;
    private readonly Queue<double> recentSnr = new();
    private readonly Queue<int> recentMcs = new();
    private readonly Queue<LinkStatus> recent = new();

    /// <summary>The dashboard's address, which a tall view would push off the screen.</summary>
    public string? Address { get; init; }

    /// <summary>
    /// Redraws in place on a terminal, and otherwise writes a line each second, until <paramref name="run"/> ends.
    /// </summary>
    public Task ShowAsync(Task run) => interactive ? DrawAsync(run) : LogAsync(run);

    private async Task LogAsync(Task run)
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
        LiveRegion region = Terminal.View = new LiveRegion();
        try
        {
            do
            {
                region.Draw(Render(link.Status));
            } while (await Task.WhenAny(run, Task.Delay(200)) != run);
        }
        finally
        {
            Terminal.CloseView();
        }
    }

    private Panel Render(LinkStatus status)
    {
        // Rates and loads are those of the last second or so.
        LinkStatus before = Remember(recent, status, 6).Peek();
        double seconds = status.Seconds - before.Seconds;
        double msps = seconds > 0 ? (status.Samples - before.Samples) / seconds / 1e6 : 0;
        string target = link.Options.Paced ? $"of {link.Options.PacedRate / 1e6:0.###}" : "unpaced";

        (int width, int height) = LiveRegion.Window;
        var grid = new Grid().AddColumn(new GridColumn().NoWrap()).AddColumn();
        void Row(string label, string? text, Color? color = null)
        {
            if (text is not null)
            {
                height -= 1 + text.Length / Math.Max(1, width - TextMargin);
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
        Row("Load", Load(status, before, seconds));
        Row("Dashboard", Address);
        Row("Power", Describe.ExtraPower(link.Codebook), Color.Orange3);
        Row("Late", status.LateFrames > before.LateFrames ? Describe.Lateness(status) : null, Color.Red);

        // The borders, a gap, and a line each for the prompt and a late row.
        (width, height) = (width - 5, height - 5);
        charts!.Add(status);
        bool isLarge = width >= FewestChartColumns && height > LiveCharts.FewestRows;
        return new Panel(isLarge ? new Rows(grid, new Text(" "), charts.Render(width, height, coded)) : grid)
            .Expand()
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

    /// <summary>The cores that the stages use, and the few that use most.</summary>
    private static string Load(LinkStatus status, LinkStatus before, double seconds)
    {
        (string Name, double Cores)[] loads =
        [
            .. status
                .Stages.Zip(before.Stages, (now, then) => (now.Name, Cores: (now.BusySeconds - then.BusySeconds) / seconds))
                .OrderByDescending(stage => stage.Cores),
        ];
        return seconds <= 0
            ? ""
            : $"{loads.Sum(stage => stage.Cores):0.0%} of a core: "
                + string.Join(", ", loads.Take(BusiestStages).Select(stage => $"{stage.Name} {stage.Cores:0.0%}"));
    }
}
