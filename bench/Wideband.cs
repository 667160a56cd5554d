using System.Diagnostics;
using System.Text.Json;
using GhcLink.Channel;
using GhcLink.IO;
using static GhcLink.Bench.Programs;

namespace GhcLink.Bench;

/// <summary>
/// Times <c>ghclink channel</c> as a whole process, start-up included, on a file of noise of 4 GiB. Cases take turns.
/// </summary>
internal static class Wideband
{
    private const int Rounds = 5;
    public const int Samples = 1 << 29;
    private const double Rate = 30.72e6;

    private static readonly (string Name, int Inputs, string Options)[] Cases =
    [
        ("TDLC300-100, 1 to 1", 1, "--profile TDLC300-100"),
        (
            "TDLC300-100, 4 to 2, medium correlation",
            4,
            "--profile TDLC300-100 --rx-antennas 2 --mimo-correlation medium --samples 300M"
        ),
        ("TDLC300-100, 8 to 4", 8, "--profile TDLC300-100 --rx-antennas 4 --samples 60M"),
        ("flat, 1 to 1", 1, "--doppler-hz 100"),
        (
            "TDLC300-100, 1 to 1, every impairment",
            1,
            "--profile TDLC300-100 --carrier-offset 1k --clock-offset 20 --phase-noise \"-80@1k -120@1M\" "
                + "--iq-imbalance \"0.5dB 2deg\" --dc-offset -40dBc --samples 150M"
        ),
    ];

    /// <summary>Lends the path of the file of noise.</summary>
    public static void WithNoise(Action<string> use)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("ghclink-bench-");
        try
        {
            string file = Path.Combine(folder.FullName, "noise.cf32");
            WriteNoise(file);
            use(file);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Msamples per CPU-second on TDLC300, with one antenna at each end.</summary>
    public static double AsThePeers(string file) => Time("", 1, Cases[0].Options, file).Item2;

    public static void Report(string file)
    {
        List<(string Name, double PerCpuSecond, double RealTime)> timings = [];
        for (int round = 1; round <= Rounds; round++)
        {
            Console.Error.WriteLine($"round {round} of {Rounds}");
            timings.AddRange(Cases.Select(each => Time(each.Name, each.Inputs, each.Options, file)));
        }

        Console.WriteLine(
            "| Case | Msamples per CPU-second | Range | Times real time | Range |\n| --- | --- | --- | --- | --- |"
        );
        foreach (var runs in timings.GroupBy(timing => timing.Name))
        {
            Console.WriteLine(
                $"| {runs.Key} | {Spread([.. runs.Select(run => run.PerCpuSecond)])} | {Spread([.. runs.Select(run => run.RealTime)])} |"
            );
        }
    }

    private static string Spread(double[] values) => $"{Median(values):G3} | {values.Min():G3} to {values.Max():G3}";

    private static (string, double, double) Time(string name, int inputs, string options, string file)
    {
        string sources = string.Concat(Enumerable.Repeat($"--input \"{file}\" ", inputs));
        var clock = Stopwatch.StartNew();
        var summary = JsonElement.Parse(
            Tool($"channel {sources} --output /dev/null --sample-rate {Rate} {options} --json")
        );
        double samples = summary.GetProperty("samples").GetDouble();
        return (
            name,
            samples / 1e6 / summary.GetProperty("cpu_seconds").GetDouble(),
            samples / Rate / clock.Elapsed.TotalSeconds
        );
    }

    private static void WriteNoise(string file)
    {
        var block = new IqBuffer(1 << 20);
        new NoiseSource(seed: 1).Add(0, 1, block[0]);
        using (IqWriter writer = IqWriter.Create(file))
        {
            for (int written = 0; written < Samples; written += block.Length)
            {
                writer.Write(block[0]);
            }
        }

        // Otherwise the first cases would share the machine with the kernel's writing back of the file.
        using FileStream stored = File.Open(file, FileMode.Open);
        stored.Flush(flushToDisk: true);
    }
}
