using GhcLink.Analysis;

namespace GhcLink.Cli;

/// <summary>
/// What <c>sweep</c> and <c>merge</c> both make of their rows: the CSV, a plot, and the SNR that each curve needs.
/// </summary>
internal abstract class CurveCommand(string name, string description) : ToolCommand(name, description)
{
    private readonly Option<string> plotFlag = Text("--plot", "file.svg", "Plot the curves too");
    private OutputGuard guard = null!;
    private double target;
    private string? resumedSweep;

    protected Option<string> OutFlag { get; } =
        Text("--out", "file|-", "The CSV to write [standard output; a terminal gets a table]");

    protected Option<string> TargetFlag { get; } =
        Text("--target-ber", "ber", "Print the SNR that each uncoded curve needs for this BER [1e-3]");

    protected Option[] OutputFlags => [OutFlag, plotFlag, TargetFlag, ForceFlag];

    /// <summary>Null when the rows go to a pipe, and so can be written only once, at the end.</summary>
    protected string? ResultsFile => guard.IsOrdinaryFile(OutPath) ? OutPath : null;

    private string OutPath => Parsed.GetValue(OutFlag) ?? OutputGuard.Standard;

    /// <summary>Checks the outputs, and writes nothing yet.</summary>
    protected void ClaimOutputs(IEnumerable<string?> inputs, string? resumedSweep = null)
    {
        this.resumedSweep = resumedSweep;
        bool resuming = resumedSweep is not null;
        target = Parsed.Get(TargetFlag, text => Quantity.Real(text)) ?? 1e-3;
        BadInput.ThrowIfOutside("--target-ber", target, 1e-15, 0.5);
        guard = Guard(inputs);
        guard.Claim("--out", OutPath, mayExist: resuming);
        BadInput.ThrowIf(resuming && ResultsFile is null, "--resume", "needs --out to name an ordinary file");
        if (Parsed.GetValue(plotFlag) is string plot)
        {
            RequireSvg("--plot", plot);
            guard.Claim("--plot", plot, mayExist: resumedSweep is not null && IsPlotOf(resumedSweep, plot));
        }
    }

    protected void Write(IReadOnlyCollection<SweepRow> rows, SweepLayout layout, SweepAxis axis)
    {
        if (Parsed.GetValue(OutFlag) is null && !Console.IsOutputRedirected)
        {
            guard.WriteText(OutPath, SweepTable.For(rows, axis));
            Terminal.Say("note: --out FILE, or a pipe, gets every column as CSV");
        }
        else if (ResultsFile is null)
        {
            guard.WriteText(OutPath, SweepFile.Format(rows, layout));
        }
        else
        {
            AtomicFile.Write(OutPath, SweepFile.Format(rows, layout));
        }

        if (Parsed.GetValue(plotFlag) is string plot)
        {
            string? sweep = rows.FirstOrDefault()?["sweep"] ?? resumedSweep;
            guard.WriteText(plot, SweepPlot.Svg(rows, axis) + Signature(sweep));
        }

        if (rows.Count(row => row["stopped_by"] is "budget" or "trace") is > 0 and int limited)
        {
            string trace = rows.Any(row => row["stopped_by"] == "trace") ? "met the end of the trace or " : "";
            Terminal.Say(
                $"note: {limited} of {rows.Count} points {trace}ran out of bits before they reached the precision; see stopped_by"
            );
        }
    }

    /// <summary>Prints the SNR that each whole curve needs.</summary>
    protected void Headline(IReadOnlyCollection<SweepRow> rows, SweepAxis axis, CrossingSearch? search = null)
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
}
