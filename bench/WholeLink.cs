using System.Diagnostics;
using System.Text.Json;
using static GhcLink.Bench.Programs;

namespace GhcLink.Bench;

/// <summary>
/// Times the built tool. Cases take turns, so that a machine's slow minutes fall on all alike.
/// </summary>
internal static class WholeLink
{
    private const int Rounds = 5;
    private const string Unpaced = "run --rate max --duration 3s --json";
    private const string Sweep = "sweep --codebook dft,ghc-real --snr 10:2:24 --precision 0.018";

    public static void Report()
    {
        string folder = Directory.CreateTempSubdirectory("ghclink-bench-").FullName;
        (string Name, Func<double> Measure)[] cases =
        [
            ("defaults", () => Msps("")),
            ("one thread", () => Msps("--threads 1")),
            ("eight threads", () => Msps("--threads 8")),
            ("AVX-512 off", () => Msps("", ("DOTNET_EnableAVX512", "0"))),
            ("ghc-weighted, pilots, prediction", () => Msps("--codebook ghc-weighted --csi pilots --predictor wiener")),
            ("ghc-tracking, pilots, adaptive", () => Msps("--codebook ghc-tracking --csi pilots --predictor adaptive")),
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

    public static double Msps(string options, params (string Name, string Value)[] variables) =>
        JsonElement.Parse(Tool($"{Unpaced} {options}", variables)).GetProperty("msps").GetDouble();

    private static double Seconds(string arguments)
    {
        var clock = Stopwatch.StartNew();
        Tool(arguments);
        return clock.Elapsed.TotalSeconds;
    }
}
