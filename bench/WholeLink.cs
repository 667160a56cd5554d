using System.Diagnostics;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace GhcLink.Bench;

/// <summary>
/// Times the built tool. Cases and peers take turns, so that a machine's slow minutes fall on all alike.
/// </summary>
internal static partial class WholeLink
{
    private const int Rounds = 5;
    private const string Unpaced = "run --rate max --duration 3s --json";
    private const string Sweep = "sweep --codebook dft,ghc-real --snr 10:2:24 --precision 0.018";

    public static void Report(string? peers)
    {
        string folder = Directory.CreateTempSubdirectory("ghclink-bench-").FullName;
        (string Name, Func<double> Measure)[] cases =
        [
            ("defaults", () => Msps("")),
            ("one thread", () => Msps("--threads 1")),
            ("eight threads", () => Msps("--threads 8")),
            ("AVX-512 off", () => Msps("", ("DOTNET_EnableAVX512", "0"))),
            ("ghc-weighted, pilots, prediction", () => Msps("--codebook ghc-weighted --csi pilots --predictor wiener")),
            (
                "telemetry exported each second",
                () => Msps("--telemetry console", ("OTEL_METRIC_EXPORT_INTERVAL", "1000"))
            ),
            ("every frame's metrics to a file", () => Msps($"--force --metrics \"{Path.Combine(folder, "m.jsonl")}\"")),
        ];
        List<(string Name, double Msps)> timings = [];
        List<double> speedUps = [];
        for (int round = 1; round <= Rounds; round++)
        {
            Console.Error.WriteLine($"round {round} of {Rounds}");
            foreach ((string name, Func<double> measure) in cases)
            {
                timings.Add((name, measure()));

                // Otherwise the next case would share the machine with the kernel's writing back of the file.
                Array.ForEach(Directory.GetFiles(folder), File.Delete);
            }

            timings.AddRange(
                peers is null
                    ? []
                    : PeerLine()
                        .Matches(Run(peers, ""))
                        .Select(line => (line.Groups[1].Value, double.Parse(line.Groups[2].Value)))
            );
            speedUps.Add(Seconds($"{Sweep} --threads 1") / Seconds($"{Sweep} --threads 2"));
        }

        Directory.Delete(folder);
        double defaults = Median(timings.Where(timing => timing.Name == cases[0].Name).Select(timing => timing.Msps));
        Console.WriteLine(
            "| Case | Msamples/s, median | Range | Share of the defaults' speed |\n| --- | --- | --- | --- |"
        );
        foreach (IGrouping<string, double> runs in timings.GroupBy(timing => timing.Name, timing => timing.Msps))
        {
            Console.WriteLine(
                $"| {runs.Key} | {Median(runs):0.0} | {runs.Min():0.0} to {runs.Max():0.0} | {Median(runs) / defaults:0.000} |"
            );
        }

        Console.WriteLine(
            $"\nA sweep on two threads is {Median(speedUps):0.00} times as fast as on one ({speedUps.Min():0.00} to {speedUps.Max():0.00})."
        );
    }

    private static double Median(IEnumerable<double> values) => values.Order().ElementAt(values.Count() / 2);

    private static double Msps(string options, params (string Name, string Value)[] variables) =>
        JsonElement.Parse(Tool($"{Unpaced} {options}", variables)).GetProperty("msps").GetDouble();

    private static double Seconds(string arguments)
    {
        var clock = Stopwatch.StartNew();
        Tool(arguments);
        return clock.Elapsed.TotalSeconds;
    }

    private static string Tool(string arguments, params (string Name, string Value)[] variables) =>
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

    [GeneratedRegex(@"^(\S+).*\bmsps=([0-9.]+)", RegexOptions.Multiline)]
    private static partial Regex PeerLine();
}
