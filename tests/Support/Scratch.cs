using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace GhcLink.Tests;

/// <summary>A temporary folder in which to run the built tool and other programs.</summary>
public abstract class Scratch : IDisposable
{
    private static readonly string Tool = Path.Combine(AppContext.BaseDirectory, "ghclink.dll");
    private readonly List<Process> started = [];

    protected string Folder { get; } = Directory.CreateTempSubdirectory("ghclink-").FullName;

    /// <summary>Variables for the programs started from now on.</summary>
    protected Dictionary<string, string> Variables { get; } = [];

    /// <summary>The tool, for a shell script.</summary>
    protected static string ToolCommand => $"dotnet '{Tool}'";

    public void Dispose()
    {
        foreach (Process process in started)
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
            process.Dispose();
        }

        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected string In(string name) => Path.Combine(Folder, name);

    protected string Save(string name, string text) => Save(name, Encoding.UTF8.GetBytes(text));

    protected string Save(string name, byte[] bytes)
    {
        File.WriteAllBytes(In(name), bytes);
        return In(name);
    }

    protected JsonElement[] Rows(string name) => [.. File.ReadLines(In(name)).Select(line => JsonElement.Parse(line))];

    /// <summary>Starts the tool; the arguments are split at spaces.</summary>
    protected Process Start(string arguments) =>
        StartProgram("dotnet", [Tool, .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

    protected Task<Outcome> Ghclink(string arguments) => Finish(Start(arguments));

    protected async Task<JsonElement> Json(string arguments) =>
        JsonElement.Parse((await Ghclink(arguments + " --json")).Succeeded().Output);

    protected Task<Outcome> Shell(string script) => Finish(StartProgram("bash", ["-c", "set -o pipefail; " + script]));

    protected Task<Outcome> Signal(Process process, string name) => Shell($"kill -{name} {process.Id}");

    protected Process StartProgram(string program, IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        // The tool starts sooner this way, and most runs here are over before the difference in speed would count.
        start.Environment["DOTNET_TieredCompilation"] = "1";
        foreach ((string name, string value) in Variables)
        {
            start.Environment[name] = value;
        }

        Process process = Process.Start(start)!;
        lock (started)
        {
            started.Add(process);
        }

        return process;
    }

    /// <summary>The limit only turns a hang into a failure.</summary>
    protected static async Task<Outcome> Finish(Process process)
    {
        Task<string> output = process.StandardOutput.ReadToEndAsync(),
            error = process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
        return new Outcome(process.ExitCode, await output, await error);
    }

    protected static async Task Until(Func<bool> condition)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while (!condition())
        {
            await Task.Delay(10, limit.Token);
        }
    }
}

public sealed record Outcome(int ExitCode, string Output, string Error)
{
    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Error}{Output}");
        return this;
    }

    /// <summary>Exit code 2, nothing on standard output, and one line that mentions each of the words.</summary>
    public void Refused(params string[] words)
    {
        Assert.True(ExitCode == 2, $"Exit code {ExitCode}: {Error}");
        Assert.Empty(Output);
        string line = Assert.Single(Error.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        Assert.All(words, word => Assert.Contains(word, line, StringComparison.Ordinal));
    }
}
