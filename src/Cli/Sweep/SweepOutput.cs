using GhcLink.Analysis;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

/// <summary>
/// What <c>sweep</c> and <c>merge</c> both make of their rows: the CSV, a plot, and the SNR that each curve needs.
/// </summary>
internal sealed class SweepOutput
{
    private readonly OutputGuard guard;
    private readonly string path;
    private readonly string? plot;
    private readonly double target;
    private readonly string? resumedSweep;
    private readonly bool showsTable;

    /// <summary>Checks the outputs, and writes nothing yet.</summary>
    public SweepOutput(Flags flags, ParseResult parsed, IEnumerable<string?> inputs, string? resumedSweep)
    {
        this.resumedSweep = resumedSweep;
        showsTable = parsed.GetValue(flags.Out) is null && !Console.IsOutputRedirected;
        bool resuming = resumedSweep is not null;
        target = parsed.Get(flags.Target, text => Quantity.Real(text)) ?? 1e-3;
        BadInput.ThrowIfOutside("--target-ber", target, 1e-15, 0.5);
        guard = new OutputGuard(parsed.GetValue(flags.Force), inputs);
        guard.Claim("--out", path = parsed.GetValue(flags.Out) ?? OutputGuard.Standard, mayExist: resuming);
        BadInput.ThrowIf(resuming && ResultsFile is null, "--resume", "needs --out to name an ordinary file");
        if ((plot = parsed.GetValue(flags.Plot)) is not null)
        {
            RequireSvg("--plot", plot);
            guard.Claim("--plot", plot, mayExist: resumedSweep is not null && IsPlotOf(resumedSweep, plot));
        }
    }

    /// <summary>Null when the rows go to a pipe, and so can be written only once, at the end.</summary>
    public string? ResultsFile => guard.IsOrdinaryFile(path) ? path : null;

    public void Write(IReadOnlyCollection<SweepRow> rows, SweepLayout layout, SweepAxis axis)
    {
        if (showsTable)
        {
            guard.WriteText(path, SweepTable.For(rows, axis));
            Terminal.Say("note: --out FILE, or a pipe, gets every column as CSV");
        }
        else if (ResultsFile is null)
        {
            guard.WriteText(path, SweepFile.Format(rows, layout));
        }
        else
        {
            AtomicFile.Write(path, SweepFile.Format(rows, layout));
        }

        if (plot is not null)
        {
            guard.WriteText(
                plot,
                SweepPlot.Svg(rows, axis) + Signature(rows.FirstOrDefault()?["sweep"] ?? resumedSweep)
            );
        }

        if (rows.Count(row => row["stopped_by"] is "budget" or "trace") is > 0 and int limited)
        {
            Terminal.Say(
                $"note: {limited} of {rows.Count} points {(rows.Any(row => row["stopped_by"] == "trace") ? "met the end of the trace or " : "")}ran out of bits before they reached the precision; see stopped_by"
            );
        }
    }

    /// <summary>Prints the SNR that each whole curve needs.</summary>
    public void Headline(IReadOnlyCollection<SweepRow> rows, SweepAxis axis, CrossingSearch? search = null)
    {
        var headline = new SweepHeadline(axis, target, search);
        string text;
        using (search is null ? null : new ProgressLine(seconds => $"measuring the crossings, {seconds:0} s"))
        {
            text = headline.For(rows);
        }

        Terminal.Report(text, guard.UsesStandardOutput);
        if (headline.Note is string note)
        {
            Terminal.Say($"note: {note}");
        }
    }

    private static string Signature(string? sweep) => $"<!-- sweep {sweep} -->\n";

    /// <summary>A resumed sweep may redraw its own plot, and no other file.</summary>
    private static bool IsPlotOf(string sweep, string path) =>
        new FileInfo(path) is { Exists: true, Length: > 0 and < UserText.MaxFileBytes }
        && File.ReadAllText(path).EndsWith(Signature(sweep), StringComparison.Ordinal);

    internal sealed class Flags
    {
        public Option<string> Out { get; } = Text("--out", "file|-", "The CSV to write [standard output; a terminal gets a table]");

        public Option<string> Plot { get; } = Text("--plot", "file.svg", "Plot the curves too");

        public Option<string> Target { get; } =
            Text("--target-ber", "ber", "Print the SNR that each uncoded curve needs for this BER [1e-3]");

        public Option<bool> Force { get; } = CommandLine.Force();

        public IEnumerable<Option> Options => [Out, Plot, Target, Force];
    }
}
