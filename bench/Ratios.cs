using static GhcLink.Bench.Programs;

namespace GhcLink.Bench;

/// <summary>
/// Every comparison with another program. Each pair runs back to back, so that a machine's slow minutes fall on both.
/// </summary>
internal static class Ratios
{
    private const int Rounds = 5;

    public static void Report(string noiseFile)
    {
        static Func<double[]> Link(string options) => () => [WholeLink.Msps(options)];
        const string AsGnuRadio = "--fading none --codebook none --snr 16";
        (string Peer, string[] Rows, Func<double[]> Ours)[] pairs =
        [
            ("gnuradio-pooled", ["GNU Radio, with stored noise"], Link(AsGnuRadio)),
            ("gnuradio-gaussian", ["GNU Radio, with fresh noise"], Link(AsGnuRadio)),
            ("itpp", ["IT++, on one thread each"], Link("--codebook dft --snr 16 --frame-symbols 4096 --threads 1")),
            ("ceiling", ["The C loop, on one thread each"], Link($"{AsGnuRadio} --threads 1")),
            ("itpp-tdl", ["IT++ on TDLC300"], () => [Wideband.AsThePeers(noiseFile)]),
            ("gnuradio-tdl", ["GNU Radio on TDLC300"], () => [Wideband.AsThePeers(noiseFile)]),
            ("ldpc", ["The C decoder at rate 1/3", "The C decoder at rate 5/6"], LdpcSpeed.AsThePeer),
        ];
        List<(string Row, double Theirs, double Ours)> timings = [];
        HashSet<string> failed = [];
        for (int round = 1; round <= Rounds; round++)
        {
            Console.Error.WriteLine($"round {round} of {Rounds}");
            foreach (
                (string peer, string[] rows, Func<double[]> ours) in pairs.Where(pair => !failed.Contains(pair.Peer))
            )
            {
                if (TryPeer(peer) is double[] theirs)
                {
                    // A peer that has several ways to do one job is given its fastest.
                    timings.AddRange(rows.Zip(rows.Length == 1 ? [theirs.Max()] : theirs, ours()));
                }
                else
                {
                    failed.Add(peer);
                }
            }
        }

        Console.WriteLine("| Peer | Its speed | Ours | Ratio | Range |\n| --- | --- | --- | --- | --- |");
        foreach (var runs in timings.GroupBy(timing => timing.Row))
        {
            double[] ratios = [.. runs.Select(run => run.Ours / run.Theirs)];
            Console.WriteLine(
                $"| {runs.Key} | {Median(runs.Select(run => run.Theirs)):G3} | {Median(runs.Select(run => run.Ours)):G3} "
                    + $"| {Median(ratios):0.00} | {ratios.Min():0.00} to {ratios.Max():0.00} |"
            );
        }
    }

    private static double[]? TryPeer(string name)
    {
        try
        {
            return Peer(name);
        }
        catch (InvalidOperationException error)
        {
            Console.Error.WriteLine($"{name} is left out; bench/peers/run says what it needs. {error.Message}");
            return null;
        }
    }
}
