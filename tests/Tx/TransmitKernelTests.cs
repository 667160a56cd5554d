using GhcLink.Tx;

namespace GhcLink.Tests.Tx;

public sealed class TransmitKernelTests
{
    public static TheoryData<int> Orders => [.. Plain.Orders];

    [Theory, MemberData(nameof(Orders))]
    public void The_mapper_matches_the_standard_and_writes_nothing_past_its_span(int order)
    {
        var qam = Constellation.Qam(order);
        foreach (int length in (int[])[1, 3, .. Plain.Lengths])
        {
            byte[] bits = Plain.Bytes(qam.ByteCount(length), length);
            IqSpan symbols = Plain.Planes(length + 16);
            QamMapper.Map(bits, qam, symbols[..length]);
            Complex[] expected =
            [
                .. Enumerable.Range(0, length).Select(n => Plain.Point(order, Plain.Label(bits, order, n))),
                .. new Complex[16],
            ];
            Plain.AssertClose(expected, symbols.ToArray(), 2e-7);
        }
    }

    [Theory, InlineData("dft"), InlineData("ghc-real"), InlineData("ghc-complex")]
    public void Each_antenna_sends_its_row_of_the_precoded_codeword(string codebook)
    {
        Precoder w = Codebooks.Create(codebook)[5];
        foreach (int length in Plain.Lengths)
        {
            Complex[] symbols = Plain.Gaussians(new Random(length), length);
            Complex[][] expected =
            [
                .. Enumerable.Range(0, 4).Select(antenna => Plain.Alamouti(symbols, w[antenna, 0], w[antenna, 1])),
            ];
            var antennas = new IqBuffer(3 + length + 3, 4);
            double energy = AlamoutiTransmitter.Encode(Plain.Planes(symbols), w, antennas, start: 3);
            Assert.All(
                expected,
                (samples, antenna) => Plain.AssertClose([0, 0, 0, .. samples, 0, 0, 0], antennas[antenna].ToArray())
            );
            Plain.AssertRatio(expected.Sum(samples => samples.Sum(sample => sample.Power())), energy, 1e-5);
        }
    }

    [Fact]
    public void Source_bits_are_balanced_at_every_position_and_differ_between_frames()
    {
        const int Frames = 4000,
            Bytes = 150;
        byte[][] frames =
        [
            .. Enumerable
                .Range(0, Frames)
                .Select(frame =>
                {
                    var bytes = new byte[Bytes];
                    new BitSource(1).Fill(frame, bytes);
                    return bytes;
                }),
        ];

        // 4.5 standard deviations, for 1200 positions.
        Assert.All(
            Enumerable.Range(0, 8 * Bytes),
            bit => Assert.Equal(0.5, frames.Average(bytes => Plain.Bit(bytes, bit)), 4.5 * 0.5 / Math.Sqrt(Frames))
        );
        Assert.Equal(Frames, frames.Select(Convert.ToHexString).Distinct().Count());
    }
}
