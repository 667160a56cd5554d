using GhcLink.Coding;
using static GhcLink.Bench.Programs;

namespace GhcLink.Bench;

/// <summary>Times the LDPC decoder and the whole transport chain by CPU time. Cases take turns.</summary>
internal static class LdpcSpeed
{
    private const int Rounds = 5;
    private const int Blocks = 16;
    private static readonly TimeSpan Turn = TimeSpan.FromSeconds(0.25);

    public static void Report()
    {
        Case[] cases =
        [
            .. Chain(symbols: 1024, index: 0, snrDb: -4),
            .. Chain(symbols: 1024, index: 9, snrDb: 5),
            .. Chain(symbols: 1024, index: 16, snrDb: 11),
            .. Chain(symbols: 1024, index: 28, snrDb: 21),
            .. Chain(symbols: 15264, index: 16, snrDb: 11),
        ];
        List<(string Name, double Mbps)> timings = [];
        for (int round = 1; round <= Rounds; round++)
        {
            Console.Error.WriteLine($"round {round} of {Rounds}");
            timings.AddRange(cases.Select(each => (each.Name, Time(each))));
        }

        Console.WriteLine("| Case | Information Mbit per CPU-second | Range |\n| --- | --- | --- |");
        foreach (var runs in timings.GroupBy(timing => timing.Name, timing => timing.Mbps))
        {
            Console.WriteLine($"| {runs.Key} | {Median(runs):0} | {runs.Min():0} to {runs.Max():0} |");
        }
    }

    /// <summary>At rates 1/3 and 5/6, as the peer runs them.</summary>
    public static double[] AsThePeer() =>
        [
            Time(SixIterations("1/3", codedBits: 25344, snrDb: 1)),
            Time(SixIterations("5/6", codedBits: 10138, snrDb: 7)),
        ];

    private static double Time(Case timed)
    {
        TimeSpan start = Environment.CpuUsage.TotalTime;
        for (long blocks = 10 * Blocks; ; blocks += 10 * Blocks)
        {
            for (int block = 0; block < 10 * Blocks; block++)
            {
                timed.Run(block % Blocks);
            }

            TimeSpan taken = Environment.CpuUsage.TotalTime - start;
            if (taken >= Turn)
            {
                return blocks * timed.Bits / taken.TotalMicroseconds;
            }
        }
    }

    /// <summary>The peer's case, but from floats to packed bits.</summary>
    private static Case SixIterations(string rate, int codedBits, double snrDb)
    {
        var code = new LdpcCode(1, 8448);
        var channel = new QamChannel(bitsPerSymbol: 2, snrDb);
        var decoder = new LdpcDecoder { MaxIterations = 6, StopsEarly = false };
        (byte[] block, byte[] coded) = (channel.Payload(code.InformationBits), new byte[(codedBits + 7) / 8]);
        new LdpcEncoder().Encode(code, block, codedBits, coded);
        float[] llrs = channel.Send(coded, new float[codedBits]);
        return new($"K = 8448, rate {rate}, six iterations", code.InformationBits, _ =>
            decoder.Decode(code, llrs, block)
        );
    }

    private static Case[] Chain(int symbols, int index, double snrDb)
    {
        Mcs mcs = Mcs.Table(1)[index];
        int bits = TransportFormat.StandardBlockBits(symbols, mcs.CodeRate, mcs.BitsPerSymbol);
        var format = new TransportFormat(bits, mcs.CodeRate, symbols * mcs.BitsPerSymbol, mcs.BitsPerSymbol);
        var (encoder, buffer, decoder) = (new TransportEncoder(), new SoftBuffer(), new TransportDecoder());
        var channel = new QamChannel(mcs.BitsPerSymbol, snrDb);
        (byte[] block, byte[] coded) = (channel.Payload(bits), new byte[format.CodedBytes]);
        encoder.Encode(format, block, 0, coded);
        float[][] llrs = [.. Enumerable.Range(0, Blocks).Select(_ => channel.Send(coded, new float[format.CodedBits]))];

        DecodeResult Decode(int which)
        {
            buffer.Reset(format);
            buffer.Add(llrs[which], 0);
            return decoder.Decode(buffer, block);
        }

        string name = $"MCS {index}, A = {bits}, Zc = {format.LiftingSize}";
        double iterations = Enumerable.Range(0, Blocks).Average(which => Decode(which).Iterations);
        return
        [
            new($"{name}: encode", bits, _ => encoder.Encode(format, block, 0, coded)),
            new($"{name}: decode at {snrDb} dB, {iterations:0.0} iterations", bits, which => Decode(which)),
        ];
    }

    private sealed record Case(string Name, int Bits, Action<int> Run);
}
