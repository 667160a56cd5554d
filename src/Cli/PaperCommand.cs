using GhcLink.Analysis;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

internal sealed class PaperCommand : Command
{
    private readonly Option<string> folder = Text(
        "--out",
        "folder",
        "Where to write the report, its figures and its tables"
    );
    private readonly Option<string> threads = Text(
        "--threads",
        "n",
        "Threads to use; the results do not depend on it [all cores]"
    );
    private readonly Option<bool> force = Force();

    public PaperCommand()
        : base("paper", "Work out the paper's equations, tables and figures, with a verdict on each claim")
    {
        this.AddAll(folder, threads, force);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        using var interrupts = new Interrupts();
        int? threadCount = parsed.Get(threads, Quantity.Int32);
        new SweepOptions { Threads = threadCount }.Check();
        string[] paths = [.. PaperReport.FileNames.Select(name => Path.Combine(parsed.Need(folder), name))];
        CreateFolder(parsed.Need(folder));
        var guard = new OutputGuard(parsed.GetValue(force), []);
        Array.ForEach(paths, path => guard.Claim("--out", path));

        var curves = new PaperCurves();
        (int Done, int Total) points = default;
        using (new ProgressLine(() => (points.Done, points.Done, points.Total)))
        {
            curves.Simulate(threadCount, (done, total) => points = (done, total), CancellationToken.None);
        }

        List<(string Path, string Text)> files = [.. paths.Zip(PaperReport.Write(curves))];
        interrupts.BeginOutput();
        files.ForEach(file => guard.WriteText(file.Path, file.Text));
        Terminal.Say($"wrote {paths[0]}, with its figures and tables beside it");
        return ExitCode.Done;
    }

    private static void CreateFolder(string path)
    {
        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(
                "--out",
                $"cannot make the folder {Wording.Quote(path)}: {error.Message}",
                error
            );
        }
    }
}
