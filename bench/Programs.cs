using System.Diagnostics;
using System.Text.RegularExpressions;

namespace GhcLink.Bench;

/// <summary>Runs the built tool and its peers.</summary>
internal static partial class Programs
{
    public static double Median(IEnumerable<double> values) => values.Order().ElementAt(values.Count() / 2);

    /// <summary>The speeds that one of bench/peers prints, as "NAME ... msps=X" or mbps.</summary>
    public static double[] Peer(string name) =>
        [
            .. PeerLine()
                .Matches(Run(Path.Combine(AppContext.BaseDirectory, "..", "..", "..", "peers", "run"), name))
                .Select(line => double.Parse(line.Groups[1].Value)),
        ];

    public static string Tool(string arguments, params (string Name, string Value)[] variables) =>
        Run("dotnet", $"\"{Path.Combine(AppContext.BaseDirectory, "ghclink.dll")}\" {arguments}", variables);

    public static string Run(string program, string arguments, params (string Name, string Value)[] variables)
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

    [GeneratedRegex(@"\bm[sb]ps=([0-9.]+)")]
    private static partial Regex PeerLine();
}
