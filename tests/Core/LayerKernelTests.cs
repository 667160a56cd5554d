using GhcLink.Tx;
using MathNet.Numerics.LinearAlgebra;

namespace GhcLink.Tests.Core;

public sealed class LayerKernelTests
{
    [Theory]
    [InlineData(1, 1, 5), InlineData(1, 4, 16), InlineData(2, 2, 131), InlineData(2, 4, 300)]
    [InlineData(3, 4, 137), InlineData(4, 4, 270)]
    public void Detection_and_SINRs_are_those_of_the_plain_filter(int layers, int antennas, int length)
    {
        var random = new Random(length);
        var signal = new BeamSignal(length, antennas, layers) { NoiseVariance = 0.03 };
        List<Complex> expected = [];
        List<double> sinrs = [];
        for (int n = 0; n < length; n++)
        {
            Matrix<Complex> channel = PlainLmmse.Rayleigh(random, antennas, layers);
            var received = Vector<Complex>.Build.Dense(Plain.Gaussians(random, antennas));
            Write(signal, n, channel, received);
            var plain = new PlainLmmse(channel, signal.NoiseVariance);
            expected.AddRange(plain.Detect(received));
            sinrs.AddRange(plain.Sinrs);
        }

        IqSpan symbols = Plain.Planes(layers * length);
        (float[] snrs, float[] predicted) = (new float[symbols.Length], new float[symbols.Length]);
        SpatialScheme.Layers(layers).Detect(signal, new(Constellation.Qam(4), symbols, snrs, []));
        SpatialScheme.Layers(layers).PredictSnrs(signal, predicted);
        for (int n = 0; n < snrs.Length; n++)
        {
            Assert.InRange((symbols[n] - expected[n]).Magnitude, 0, 1e-4 * (1 + expected[n].Magnitude));
            Plain.AssertRatio(sinrs[n], snrs[n], 1e-4);
            Assert.Equal(snrs[n], predicted[n % layers * length + n / layers]);
        }
    }

    [Theory, InlineData(1), InlineData(2), InlineData(3), InlineData(4)]
    public void Symbols_are_dealt_to_the_layers_in_turn(int layers)
    {
        Complex[] symbols = [.. Enumerable.Range(0, 301 * layers).Select(n => new Complex(n, -n))];
        var beams = new IqBuffer(310, layers);
        SpatialScheme.Layers(layers).Encode(Plain.Planes(symbols), beams);
        Assert.Equal(symbols, symbols.Select((_, n) => beams[n % layers][n / layers]));
    }

    [Theory, InlineData(0), InlineData(1), InlineData(1e-18), InlineData(1e12)]
    public void A_singular_channel_without_noise_gives_finite_numbers(double gain)
    {
        var signal = new BeamSignal(1, 4, 4);
        Write(signal, 0, Matrix<Complex>.Build.Dense(4, 4, gain), Vector<Complex>.Build.Dense(4, gain));
        (float[] re, float[] im, float[] snrs) = (new float[4], new float[4], new float[4]);
        SpatialScheme.Layers(4).Detect(signal, new(Constellation.Qam(4), new IqSpan(re, im), snrs, []));
        Assert.All([.. re, .. im, .. snrs], (float value) => Assert.True(float.IsFinite(value)));
    }

    /// <summary>
    /// All of Type I's entries of rank 4 span the same space, so only the detector's SINRs tell them apart.
    /// </summary>
    [Theory, InlineData("nr", 4, 4), InlineData("nr", 8, 1), InlineData("nr", 8, 3), InlineData("grassmann", 4, 2)]
    public void The_search_finds_what_trying_every_report_finds(string name, int antennas, int rank)
    {
        const double Noise = 0.05;
        const int Order = 64;
        Codebook codebook = Codebooks.ForLayers(name, AntennaArray.Row(antennas), [rank], 6);
        FrameShape shape = FrameShape.Slot(new(15_000, 5), 4, subbandBlocks: 2).WithLayers();
        Complex[] channel = Plain.Gaussians(new Random(rank), 5 * 4 * antennas);
        double Bits(int subband, int entry) =>
            channel
                .Chunk(4 * antennas)
                .Skip(2 * subband)
                .Take(2)
                .Select(block =>
                    Matrix<Complex>.Build.DenseOfRowMajor(4, antennas, block)
                    * Matrix<Complex>.Build.Dense(antennas, rank, (i, k) => codebook[entry][i, k] / Math.Sqrt(rank))
                )
                .SelectMany(effective => new PlainLmmse(effective, Noise).Sinrs)
                .Sum(sinr => Math.Log2((1 + sinr) / (1 + sinr / Order)));
        double best = Enumerable
            .Range(0, codebook.Count)
            .Chunk(name != "nr" ? codebook.Count : rank == 1 ? 4 : 2)
            .Max(group => Enumerable.Range(0, 3).Sum(subband => group.Max(entry => Bits(subband, entry))));

        int[] chosen = new int[3];
        new PrecoderSearch(shape).Choose(channel, Noise, codebook, codebook.Layout.Ranks[0], Order, chosen);
        Assert.Equal(best, chosen.Select((entry, subband) => Bits(subband, entry)).Sum(), 0.005);
    }

    private static void Write(BeamSignal signal, int element, Matrix<Complex> channel, Vector<Complex> received)
    {
        foreach ((int antenna, int beam, Complex gain) in channel.EnumerateIndexed())
        {
            IqSpan gains = signal.Channel(antenna, beam),
                samples = signal.Received(antenna);
            gains[element] = gain;
            samples[element] = received[antenna];
        }
    }
}
