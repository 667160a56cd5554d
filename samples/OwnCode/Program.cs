using GhcLink;
using GhcLink.Analysis;
using GhcLink.Pipeline;

// A code of our own on the link, decoded from soft bits, with its error rate as a metric of each frame.
static void AddCode(StageList stages) =>
    stages.InsertAfter(LinkStage.Source, new HammingEncoder()).InsertAfter(LinkStage.Counter, new HammingDecoder());

var settings = new LinkSettings
{
    Qam = 4,
    SnrDb = 8,
    Fading = FadingKind.Block,
};
var link = new Link(settings, new RunOptions { Frames = 20_000 });
AddCode(link.Stages);

var decoded = new BerEstimator(settings);
LinkStatus summary = await link.Observe(
        (in metrics, _) => decoded.Add(metrics.Bits / 2, (long)metrics.Custom["decoded_errors"])
    )
    .RunAsync();
Console.WriteLine($"BER {summary.Ber.Ber:E2} on the channel");
Console.WriteLine(
    $"BER {decoded.Estimate.Ber:E2} decoded (95%: {decoded.Estimate.Low:E2} to {decoded.Estimate.High:E2})"
);

// The same stages in a sweep.
IEnumerable<LinkSettings> points = ((double[])[4, 8, 12]).Select(snr => settings with { SnrDb = snr });
foreach (SweepResult point in BerSweep.Run(points, new SweepOptions { MaxBits = 20_000_000, Stages = AddCode }))
{
    Console.WriteLine($"At {point.Settings.SnrDb} dB, {point.Custom["decoded_errors"]:F3} decoded errors a frame");
}

/// <summary>
/// The (8, 4) extended Hamming code. Each byte keeps its four high bits, and gets their checks below.
/// </summary>
internal sealed class HammingEncoder : IStatelessStage<Frame>
{
    public static int Codeword(int data) => data << 4 | (int.IsOddInteger(int.PopCount(data)) ? data ^ 15 : data);

    public void Process(Frame item)
    {
        foreach (ref byte word in item.SentBits)
        {
            word = (byte)Codeword(word >> 4);
        }
    }
}

/// <summary>Picks the codeword that the soft bits make most likely, and counts its wrong data bits.</summary>
internal sealed class HammingDecoder : IStatelessStage<Frame>
{
    public void Process(Frame item)
    {
        int errors = 0;
        for (int word = 0; word < item.SentBits.Length; word++)
        {
            errors += int.PopCount(Decode(item.Llrs.Slice(8 * word, 8)) ^ item.SentBits[word] >> 4);
        }

        item.SetMetric("decoded_errors", errors);
    }

    private static int Decode(ReadOnlySpan<float> llrs)
    {
        (int best, float least) = (0, float.MaxValue);
        for (int data = 0; data < 16; data++)
        {
            // A positive LLR speaks for a 0, so each 1 in the codeword costs that much.
            (int codeword, float cost) = (HammingEncoder.Codeword(data), 0);
            for (int bit = 0; bit < 8; bit++)
            {
                cost += (codeword >> 7 - bit & 1) * llrs[bit];
            }

            (best, least) = cost < least ? (data, cost) : (best, least);
        }

        return best;
    }
}
