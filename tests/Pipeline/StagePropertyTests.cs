using CsCheck;
using GhcLink.Pipeline;
using GhcLink.Rx;
using GhcLink.Tx;

namespace GhcLink.Tests.Pipeline;

public sealed class StagePropertyTests
{
    private static readonly Gen<int> Order = Gen.OneOf(Plain.Orders);

    private static readonly Gen<LinkSettings> AnySettings =
        from antennas in Gen.OneOf(2, 4, 8)
        from codebook in Gen.OneOf(AlamoutiRecipe.Instance.Fitting(new LinkSettings { Antennas = antennas }).ToArray())
        from qam in Order
        from pairs in Gen.Int[1, 150]
        from delay in Gen.Int[0, 20]
        from fading in Gen.Enum<FadingKind>()
        from pilots in Gen.Int[1, 5]
        from seed in Gen.ULong
        from doppler in Gen.Double[0, 1]
        select new LinkSettings
        {
            Antennas = antennas,
            Codebook = codebook,
            Qam = qam,
            FrameSymbols = 2 * pairs,
            Delay = delay,
            Fading = fading,
            Seed = seed,
            Doppler = doppler,
            Csi = delay > 0 && pilots > 1 ? CsiMode.Pilots : CsiMode.Perfect,
            Pilots = Math.Max(2, pilots),
        };

    [Fact]
    public void Deciding_undoes_mapping_under_any_error_smaller_than_half_the_spacing() =>
        Seeded.Check(
            Gen.Select(Order, Gen.Byte.Array[0, 300], Gen.Float[-0.99f, 0.99f]),
            input =>
            {
                (Constellation qam, byte[] bits) = (
                    Constellation.Qam(input.Item1),
                    input.Item2[..(input.Item2.Length / 3 * 3)]
                );
                IqSpan symbols = Plain.Planes(8 * bits.Length / qam.BitsPerSymbol);
                QamMapper.Map(bits, qam, symbols);
                symbols.CopyFrom([
                    .. symbols.ToArray().Select(symbol => symbol + new Complex(1, -1) * input.Item3 * qam.Unit),
                ]);
                var decided = new byte[bits.Length];
                QamDemapper.Decide(symbols, qam, decided);
                Assert.Equal(bits, decided);
            }
        );

    [Fact]
    public void Any_link_without_noise_makes_no_error_and_never_beats_its_best_precoder() =>
        Seeded.Check(
            AnySettings,
            settings =>
            {
                var chain = new SignalChain(new LinkTimeline(settings with { SnrDb = 250 }));
                Assert.All(
                    Enumerable.Range(0, 30).Select(index => new FrameMeter().Measure(chain.Run(index))),
                    metrics =>
                    {
                        Assert.Equal(0, metrics.BitErrors);
                        Assert.InRange(metrics.EvmPercent, 0, 0.1);
                        Assert.InRange(metrics.Snr, 0, metrics.BestSnr * (1 + 1e-5));
                    }
                );
            }
        );

    [Fact]
    public void Any_frame_of_any_link_comes_out_the_same_alone() =>
        Seeded.Check(
            Gen.Select(AnySettings, Gen.Int[0, 60]),
            input =>
            {
                (SignalChain inOrder, SignalChain alone) = (
                    new(new LinkTimeline(input.Item1)),
                    new(new LinkTimeline(input.Item1))
                );
                Frame expected = Enumerable.Range(0, input.Item2 + 1).Select(index => inOrder.Run(index)).ToList()[
                    ^1
                ];
                alone.Seek(input.Item2);
                Assert.Equal(expected.Equalized.ToArray(), alone.Run(input.Item2).Equalized.ToArray());
            }
        );
}
