using System.Numerics;
using GhcLink;
using GhcLink.Analysis;
using GhcLink.Pipeline;

// Three ways to send four bits in each sample from two antennas to two, with no feedback.
var open = new LinkSettings
{
    Antennas = 2,
    ReceiveAntennas = 2,
    Codebook = "none",
    Fading = FadingKind.Block,
    SnrDb = 16,
    Qam = 4,
};
(string Name, LinkSettings Link)[] rivals =
[
    ("Golden code, QPSK", open with { CustomScheme = new GoldenCode() }),
    ("Two layers, QPSK", open with { Layers = 2 }),
    ("Alamouti, 16-QAM", open with { Qam = 16 }),
];
foreach (SweepResult point in BerSweep.Run(rivals.Select(each => each.Link), new SweepOptions { MaxBits = 1_000_000 }))
{
    Console.WriteLine(
        $"{rivals[point.Point].Name}: BER {point.Ber.Ber:E2} ({point.Ber.Low:E2} to {point.Ber.High:E2})"
    );
}

/// <summary>
/// The Golden code of Belfiore, Rekaya and Viterbo (2005): four symbols on two beams and two resource elements. Its
/// maximum-likelihood detector tries every codeword, so it suits QPSK.
/// </summary>
internal sealed class GoldenCode() : SpatialScheme("Golden code", beams: 2, elements: 2, symbols: 4)
{
    private static readonly double Theta = (1 + Math.Sqrt(5)) / 2;
    private static readonly Complex Alpha = new Complex(1, 1 - Theta) / Math.Sqrt(5),
        OtherAlpha = new Complex(1, Theta) / Math.Sqrt(5);

    public override bool WritesLlrs => true;

    public override void Encode(ReadOnlyIqSpan symbols, IqBuffer beams)
    {
        for (int word = 0; word < symbols.Length / 4; word++)
        {
            Complex[,] sent = Codeword(symbols.Slice(4 * word, 4).ToArray());
            for (int at = 0; at < 4; at++)
            {
                IqSpan beam = beams[at / 2];
                beam[2 * word + at % 2] = sent[at / 2, at % 2];
            }
        }
    }

    public override void Detect(BeamSignal signal, Detection result)
    {
        Constellation qam = result.Constellation;
        int bits = 4 * qam.BitsPerSymbol;
        Complex[] SymbolsOf(int labels) =>
            [.. Enumerable.Range(1, 4).Select(n => qam[labels >> (bits - n * qam.BitsPerSymbol) & (qam.Order - 1)])];
        Complex[][,] codewords = [.. Enumerable.Range(0, 1 << bits).Select(labels => Codeword(SymbolsOf(labels)))];
        double[] distances = new double[codewords.Length];
        for (int word = 0; word < signal.Length / 2; word++)
        {
            Measure(signal, 2 * word, codewords, distances);
            result.Symbols.Slice(4 * word, 4).CopyFrom(SymbolsOf(distances.IndexOf(distances.Min())));
            for (int bit = 0; bit < bits; bit++)
            {
                double[] nearest = [double.MaxValue, double.MaxValue];
                for (int labels = 0; labels < distances.Length; labels++)
                {
                    ref double least = ref nearest[labels >> (bits - 1 - bit) & 1];
                    least = Math.Min(least, distances[labels]);
                }

                result.Llrs[word * bits + bit] = (float)((nearest[1] - nearest[0]) / (signal.NoiseVariance + 1e-12));
            }
        }
    }

    /// <summary>By beam, then resource element.</summary>
    private static Complex[,] Codeword(Complex[] s) =>
        new[,]
        {
            { Alpha * (s[0] + Theta * s[1]), Alpha * (s[2] + Theta * s[3]) },
            {
                Complex.ImaginaryOne * OtherAlpha * (s[2] + (1 - Theta) * s[3]),
                OtherAlpha * (s[0] + (1 - Theta) * s[1]),
            },
        };

    /// <summary>Writes how far from what was received each codeword would have arrived.</summary>
    private static void Measure(BeamSignal signal, int first, Complex[][,] codewords, double[] distances)
    {
        Array.Clear(distances);
        for (int at = 0; at < 2 * signal.ReceiveAntennas; at++)
        {
            (int antenna, int element) = Math.DivRem(at, 2);
            Complex received = signal.Received(antenna)[first + element],
                g0 = signal.Channel(antenna, 0)[first + element],
                g1 = signal.Channel(antenna, 1)[first + element];
            for (int labels = 0; labels < codewords.Length; labels++)
            {
                Complex error = received - g0 * codewords[labels][0, element] - g1 * codewords[labels][1, element];
                distances[labels] += error.Real * error.Real + error.Imaginary * error.Imaginary;
            }
        }
    }
}
