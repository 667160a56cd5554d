using System.Diagnostics;
using System.Text.RegularExpressions;

namespace GhcLink.Bench;

/// <summary>Runs the built tool and its peers.</summary>
internal static partial class Programs
{
    public static double Median(IEnumerable<double> values) => values.Order().ElementAt(values.Count() / 2);

    /// <summary>The speeds that a program prints as "NAME ... msps=X", or mbps; none without one.</summary>
    public static IEnumerable<(string Name, double Msps)> Peers(string? program, string arguments = "") =>
        program is null
            ? []
            : PeerLine()
                .Matches(Run(program, arguments))
                .Select(line => (line.Groups[1].Value, double.Parse(line.Groups[2].Value)));

    public static string Tool(string arguments, params (string Name, string Value)[] variables) =>
        Run("dotnet", $"\"{Path.Combine(AppContext.BaseDirectory, "ghclink.dll")}\" {arguments}", variables);

    private static string Run(string program, string arguments, params (string Name, string Value)[] variables)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Array.ForEach(variables, variable => start.Environment[variable.Name] = variable.Value);
        using Process process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"{program} {arguments} failed: {errors.Result}");
    }

    [GeneratedRegex(@"^(\S+).*\bm[sb]ps=([0-9.]+)", RegexOptions.Multiline)]
    private static partial Regex PeerLine();
}
