using System.Diagnostics;
using System.Text.Json;
using static GhcLink.Bench.Programs;

namespace GhcLink.Bench;

/// <summary>
/// Times an installed tool in turn with the ordinary build, on short commands and at a steady rate.
/// </summary>
internal static class StartUp
{
    private const int ShortRounds = 15,
        SteadyRounds = 3;

    private static readonly string[] ShortCommands =
    [
        "--version",
        "run --frames 10 --rate max",
        "run --frames 10 --rate max --json",
        "run --frames 10 --rate max --preset nr-20mhz",
    ];

    public static void Report(string installed)
    {
        Console.WriteLine(
            "| Seconds, median and range | Installed | Ordinary build | Ratio |\n| --- | --- | --- | --- |"
        );
        foreach (string command in ShortCommands)
        {
            Compare(command, ShortRounds, tool => Seconds(() => tool(command)));
        }

        Console.WriteLine("\n| Msamples/s | Installed | Ordinary build | Ratio |\n| --- | --- | --- | --- |");
        foreach (string command in (string[])["run --rate max", "run --rate max --preset nr-20mhz"])
        {
            Compare(
                command,
                SteadyRounds,
                tool => JsonElement.Parse(tool($"{command} --duration 20s --json")).GetProperty("msps").GetDouble()
            );
        }

        Wideband.WithNoise(file =>
            Compare(
                "channel --profile TDLC300-100",
                SteadyRounds,
                tool =>
                    Wideband.Samples
                    / 1e6
                    / Seconds(() =>
                        tool($"channel --input \"{file}\" --output /dev/null --sample-rate 30.72M --profile TDLC300-100")
                    )
            )
        );

        void Compare(string name, int rounds, Func<Func<string, string>, double> measure)
        {
            List<double> ours = [],
                ordinary = [];
            for (int round = 0; round < rounds; round++)
            {
                ours.Add(measure(arguments => Run(installed, arguments)));
                ordinary.Add(measure(arguments => Tool(arguments)));
            }

            double ratio = Median(ours.Zip(ordinary, (first, second) => first / second));
            Console.WriteLine($"| `{name}` | {Spread(ours)} | {Spread(ordinary)} | {ratio:0.00} |");
        }
    }

    private static string Spread(List<double> values) => $"{Median(values):G3} ({values.Min():G3} to {values.Max():G3})";

    private static double Seconds(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
