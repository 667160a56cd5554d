using GhcLink.Channel;
using GhcLink.Rx;
using GhcLink.Tx;

namespace GhcLink.Tests.Rx;

public sealed class ReceiveKernelTests
{
    public static TheoryData<int> Orders => [.. Plain.Orders];

    [Fact]
    public void The_combiner_inverts_the_codeword_and_the_channel()
    {
        Precoder w = Codebooks.Create("ghc-complex")[1];
        foreach (int length in Plain.Lengths)
        {
            var random = new Random(length);
            Complex[] symbols = Plain.Gaussians(random, length),
                h = Plain.Gaussians(random, 4);
            Complex[] g =
            [
                .. Enumerable
                    .Range(0, 2)
                    .Select(stream => h.Select((gain, k) => gain * w[k, stream]).Aggregate(Complex.Add)),
            ];
            IqSpan equalized = Plain.Planes(length);
            double gain = AlamoutiCombiner.Combine(Plain.Planes(Plain.Alamouti(symbols, g[0], g[1])), h, w, equalized);
            Plain.AssertClose(symbols, equalized.ToArray());
            Assert.Equal(g.Sum(x => x.Power()) / 2, gain, 1e-12);
        }
    }

    [Fact]
    public void A_dead_channel_gives_zeros_and_not_NaN()
    {
        IqSpan equalized = Plain.Planes(4);
        Assert.Equal(
            0,
            AlamoutiCombiner.Combine(Plain.Planes([1, 2, 3, 4]), new Complex[4], Codebooks.Create("dft")[0], equalized)
        );
        Assert.Equal(new Complex[4], equalized.ToArray());
    }

    [Theory, MemberData(nameof(Orders))]
    public void Hard_decisions_are_the_nearest_points_and_spare_bits_are_zero(int order)
    {
        var qam = Constellation.Qam(order);
        foreach (int length in (int[])[1, 3, .. Plain.Lengths])
        {
            Complex[] symbols = Plain.Gaussians(new Random(length), length);
            byte[] bits = [.. Enumerable.Repeat((byte)0xFF, qam.ByteCount(length) + 16)];
            QamDemapper.Decide(Plain.Planes(symbols), qam, bits.AsSpan(..^16));

            Assert.All(
                symbols,
                (symbol, n) =>
                    Assert.Equal(
                        Enumerable.Range(0, order).MinBy(label => (Plain.Point(order, label) - symbol).Magnitude),
                        Plain.Label(bits, order, n)
                    )
            );
            Assert.All(
                Enumerable.Range(0, 8 * bits.Length).Skip(length * qam.BitsPerSymbol),
                bit => Assert.Equal(bit / 8 < bits.Length - 16 ? 0 : 1, Plain.Bit(bits, bit))
            );
        }
    }

    [Theory, MemberData(nameof(Orders))]
    public void Soft_decisions_are_the_max_log_ratios_over_all_points(int order)
    {
        const double Snr = 7;
        var qam = Constellation.Qam(order);
        Complex[] points = [.. Enumerable.Range(0, order).Select(label => Plain.Point(order, label))];
        foreach (int length in (int[])[1, 6, 16, 150])
        {
            Complex[] symbols = Plain.Gaussians(new Random(length), length);
            var llrs = new float[length * qam.BitsPerSymbol];
            QamDemapper.SoftDecide(Plain.Planes(symbols), qam, Snr, llrs);
            Assert.All(
                llrs,
                (llr, i) =>
                {
                    (int n, int bit) = Math.DivRem(i, qam.BitsPerSymbol);
                    double Nearest(int value) =>
                        points
                            .Where((_, label) => (label >> (qam.BitsPerSymbol - 1 - bit) & 1) == value)
                            .Min(point => (point - symbols[n]).Power());
                    Assert.Equal(Snr * (Nearest(1) - Nearest(0)), llr, 1e-4);
                }
            );
        }
    }

    [Theory, MemberData(nameof(Orders))]
    public void The_counter_matches_a_bit_by_bit_count(int order)
    {
        var qam = Constellation.Qam(order);
        foreach (int length in (int[])[1, 3, .. Plain.Lengths])
        {
            int size = qam.ByteCount(length);
            byte[] sent = Plain.Bytes(size, 1),
                a = Plain.Bytes(size, 2),
                b = Plain.Bytes(size, 3);
            byte[] decided = [.. sent.Select((value, i) => (byte)(value ^ (a[i] & b[i])))];
            Complex[] equalized = Plain.Gaussians(new Random(length), length);
            ErrorCount count = ErrorCounter.Count(sent, decided, Plain.Planes(equalized), qam);

            int[] flips =
            [
                .. Enumerable
                    .Range(0, length)
                    .Select(n => Plain.Label(sent, order, n) ^ Plain.Label(decided, order, n)),
            ];
            Assert.Equal(
                (flips.Sum(int.PopCount), flips.Count(flip => flip != 0)),
                (count.BitErrors, count.SymbolErrors)
            );
            Plain.AssertRatio(
                equalized.Select((y, n) => (y - Plain.Point(order, Plain.Label(sent, order, n))).Power()).Average(),
                count.MeanSquareError,
                1e-5
            );
        }
    }

    [Theory, InlineData(2, 2), InlineData(4, 16), InlineData(8, 3)]
    public void Pilots_give_the_channel_and_the_noise_with_the_error_of_least_squares(int antennas, int perAntenna)
    {
        const int Frames = 4000;
        const double N0 = 0.02;
        var pilots = new IqBuffer(antennas * perAntenna, antennas);
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            AlamoutiTransmitter.WritePilots(antenna, antennas, pilots[antenna]);
        }

        var random = new Random(1);
        double error = 0,
            noise = 0;
        for (int frame = 0; frame < Frames; frame++)
        {
            Complex[] h = Plain.Gaussians(random, antennas),
                estimate = new Complex[antennas];
            IqSpan received = Plain.Planes(pilots.Length);
            AntennaMixer.Mix(pilots, h, received);
            new NoiseSource(1).Add(frame, N0, received);
            noise += PilotEstimator.Estimate(received, estimate) / Frames;
            error += h.Zip(estimate, (a, b) => (a - b).Power()).Average() / Frames;
        }

        // Each is a mean of at least 8000 exponentials: a standard error of 1.1%.
        Plain.AssertRatio(N0 / perAntenna, error, 0.045);
        Plain.AssertRatio(N0, noise, 0.045);
        Assert.Equal(1, Enumerable.Range(0, antennas).Sum(antenna => pilots[antenna][0].Power()), 1e-6);
    }
}
