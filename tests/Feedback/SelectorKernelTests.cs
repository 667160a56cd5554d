using GhcLink.Feedback;
using GhcLink.Tx;

namespace GhcLink.Tests.Feedback;

public sealed class SelectorKernelTests
{
    [Theory]
    [
        InlineData("ghc-real", 4),
        InlineData("ghc-complex", 8),
        InlineData("dft", 4),
        InlineData("dft", 8),
        InlineData("dft", 2)
    ]
    [
        InlineData("nr", 4),
        InlineData("diagonal", 4),
        InlineData("ghc-complex-literal", 4),
        InlineData("ghc-real-literal", 8)
    ]
    public void It_picks_the_largest_gain_and_the_lowest_index_of_a_tie(string name, int antennas)
    {
        Codebook codebook = Codebooks.Create(name, antennas);
        var selector = new BestGainSelector();
        var random = new Random(1);
        for (int trial = 0; trial < 3000; trial++)
        {
            Complex[] h = Plain.Gaussians(random, antennas);
            double[] gains =
            [
                .. codebook.Select(w =>
                    Enumerable
                        .Range(0, 2)
                        .Sum(stream => h.Select((gain, k) => gain * w[k, stream]).Aggregate(Complex.Add).Power())
                ),
            ];
            double best = gains.Max();
            Assert.Equal(Array.FindIndex(gains, gain => gain >= best * (1 - 1e-6)), selector.Choose(h, codebook));
        }

        Assert.Equal(0, selector.Choose(new Complex[antennas], codebook));
    }
}
