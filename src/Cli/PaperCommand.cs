using GhcLink.Analysis;

namespace GhcLink.Cli;

internal sealed class PaperCommand : ToolCommand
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

    public PaperCommand()
        : base("paper", "Work out the paper's equations, tables and figures, with a verdict on each claim")
    {
        this.AddAll(folder, threads, ForceFlag);
    }

    protected override void Run()
    {
        int? threadCount = Parsed.Get(threads, Quantity.Int32);
        new SweepOptions { Threads = threadCount }.Check();
        string[] paths = [.. PaperReport.FileNames.Select(name => Path.Combine(Parsed.Need(folder), name))];
        CreateFolder(Parsed.Need(folder));
        OutputGuard guard = Guard();
        Array.ForEach(paths, path => guard.Claim("--out", path, anyName: true));

        var curves = new PaperCurves();
        (int Done, int Total) points = default;
        using (new ProgressLine(() => (points.Done, points.Done, points.Total)))
        {
            curves.Simulate(threadCount, (done, total) => points = (done, total), CancellationToken.None);
        }

        List<(string Path, string Text)> files = [.. paths.Zip(PaperReport.Write(curves))];
        Interrupts.BeginOutput();
        files.ForEach(file => guard.WriteText(file.Path, file.Text));
        Terminal.Say($"wrote {paths[0]}, with its figures and tables beside it");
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
