using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink;

/// <summary>
/// Chooses precoders by the SINRs after the scheme's own detector. Power or a determinant would not do, since many
/// entries span the same space. An instance is a workspace for one thread.
/// </summary>
/// <remarks>
/// A symbol of M points carries about log2((1 + s) / (1 + s / M)) bits at an SINR of s. The search minimises what is
/// missing to log2 M, which at a high SNR favours the weakest layer.
/// </remarks>
internal sealed class PrecoderSearch(FrameShape shape)
{
    /// <summary>
    /// For each rank and beam: a row of every entry's real parts for each antenna, then of the others.
    /// </summary>
    private static readonly ConditionalWeakTable<Codebook, float[][][]> Tables = [];

    private readonly BeamSignal?[] signals = new BeamSignal[SpatialScheme.MaxBeams + 1];
    private float[] snrs = [];
    private float[] costs = [];

    public FrameShape Shape => shape;

    /// <summary>
    /// Writes the best entry of a rank for each subband, for symbols of <paramref name="order"/> points.
    /// </summary>
    public void Choose(
        ReadOnlySpan<Complex> channel,
        double noise,
        Codebook codebook,
        CodebookRank rank,
        int order,
        Span<int> indices
    )
    {
        if (rank.Count == 1)
        {
            indices.Fill(rank.First);
            return;
        }

        int stride = Stride(rank),
            perPoint = channel.Length / shape.Points;
        float[][] table = Tables.GetValue(codebook, Tabulate)[rank.Beams];
        SpatialScheme scheme = shape.SchemeFor(rank.Beams);
        BeamSignal signal = Signal(stride, scheme, noise);
        costs = costs.Length < indices.Length * stride ? new float[indices.Length * stride] : costs;
        Array.Clear(costs);
        for (int point = 0; point < shape.Points; point++)
        {
            Precode(channel.Slice(point * perPoint, perPoint), table, signal);
            scheme.PredictSnrs(signal, snrs.AsSpan(0, scheme.Symbols * stride));
            Span<float> own = costs.AsSpan(point / shape.PointsInSubband * stride, stride);
            for (int symbol = 0; symbol < scheme.Symbols; symbol++)
            {
                var kernel = new AddMissingBits(snrs.AsSpan(symbol * stride, stride), order, own);
                Simd.Run(ref kernel, stride);
            }
        }

        ChooseCheapest(rank, stride, indices);
    }

    /// <summary>
    /// The SINRs that some entries give: for a codeword's first symbol one for each resource block, then for its
    /// second, and so on. They last until the next call.
    /// </summary>
    public ReadOnlySpan<float> Snrs(
        ReadOnlySpan<Complex> channel,
        double noise,
        Codebook codebook,
        ReadOnlySpan<int> indices
    )
    {
        SpatialScheme scheme = shape.SchemeFor(codebook[indices[0]].Beams);
        BeamSignal signal = Signal(shape.Points, scheme, noise);
        int antennas = codebook.Antennas;
        double share = Math.Sqrt(1.0 / scheme.Beams);
        for (int antenna = 0; antenna < shape.ReceiveAntennas; antenna++)
        {
            for (int beam = 0; beam < scheme.Beams; beam++)
            {
                IqSpan gains = signal.Channel(antenna, beam);
                for (int point = 0; point < shape.Points; point++)
                {
                    gains[point] = share * Precoder.Dot(
                        channel.Slice((point * shape.ReceiveAntennas + antenna) * antennas, antennas),
                        codebook[indices[point / shape.PointsInSubband]].Column(beam)
                    );
                }
            }
        }

        Span<float> result = snrs.AsSpan(0, scheme.Symbols * shape.Points);
        scheme.PredictSnrs(signal, result);
        return result;
    }

    public double MeanSnr(ReadOnlySpan<Complex> channel, double noise, Codebook codebook, ReadOnlySpan<int> indices)
    {
        ReadOnlySpan<float> all = Snrs(channel, noise, codebook, indices);
        double sum = 0;
        foreach (float snr in all)
        {
            sum += snr;
        }

        return sum / all.Length;
    }

    private static int Stride(CodebookRank rank) => (rank.Count + Simd.Row - 1) / Simd.Row * Simd.Row;

    /// <summary>The weights of a sum must be a multiple of 4.</summary>
    private static int Terms(int antennas) => (2 * antennas + 3) / 4 * 4;

    private static float[][][] Tabulate(Codebook codebook)
    {
        float[][][] tables = new float[SpatialScheme.MaxBeams + 1][][];
        foreach (CodebookRank rank in codebook.Layout.Ranks)
        {
            int stride = Stride(rank);
            tables[rank.Beams] = new float[rank.Beams][];
            for (int beam = 0; beam < rank.Beams; beam++)
            {
                float[] table = tables[rank.Beams][beam] = new float[Terms(codebook.Antennas) * stride];
                for (int at = 0; at < rank.Count * codebook.Antennas; at++)
                {
                    (int entry, int antenna) = Math.DivRem(at, codebook.Antennas);
                    Complex weight = codebook[rank.First + entry][antenna, beam] / Math.Sqrt(rank.Beams);
                    table[2 * antenna * stride + entry] = (float)weight.Real;
                    table[(2 * antenna + 1) * stride + entry] = (float)weight.Imaginary;
                }
            }
        }

        return tables;
    }

    /// <summary>Writes the channel of each beam, with an entry in the place of each resource element.</summary>
    private static void Precode(ReadOnlySpan<Complex> channel, float[][] table, BeamSignal signal)
    {
        int antennas = channel.Length / signal.ReceiveAntennas;
        Span<float> toReal = stackalloc float[Terms(antennas)],
            toImaginary = stackalloc float[Terms(antennas)];
        for (int antenna = 0; antenna < signal.ReceiveAntennas; antenna++)
        {
            for (int k = 0; k < antennas; k++)
            {
                Complex gain = channel[antenna * antennas + k];
                toReal[2 * k] = toImaginary[2 * k + 1] = (float)gain.Real;
                toImaginary[2 * k] = (float)gain.Imaginary;
                toReal[2 * k + 1] = -(float)gain.Imaginary;
            }

            for (int beam = 0; beam < table.Length; beam++)
            {
                IqSpan gains = signal.Channel(antenna, beam);
                WeightedRows.Sum(toReal, table[beam], signal.Length, gains.I);
                WeightedRows.Sum(toImaginary, table[beam], signal.Length, gains.Q);
            }
        }
    }

    private BeamSignal Signal(int length, SpatialScheme scheme, double noise)
    {
        ref BeamSignal? signal = ref signals[scheme.Beams];
        signal = signal?.Rows.Length >= length ? signal : new BeamSignal(length, shape.ReceiveAntennas, scheme.Beams);
        snrs = snrs.Length < scheme.Symbols * length ? new float[scheme.Symbols * length] : snrs;
        signal.Length = length;
        signal.NoiseVariance = noise;
        return signal;
    }

    /// <summary>The group whose best entries cost least over all subbands. Ties go to the lowest index.</summary>
    private void ChooseCheapest(CodebookRank rank, int stride, Span<int> indices)
    {
        int Cheapest(int subband, int first)
        {
            int best = first;
            for (int entry = first + 1; entry < first + rank.GroupSize; entry++)
            {
                best = costs[subband * stride + entry] < costs[subband * stride + best] ? entry : best;
            }

            return best;
        }

        (int bestFirst, float least) = (0, float.PositiveInfinity);
        for (int first = 0; rank.Groups > 1 && first < rank.Count; first += rank.GroupSize)
        {
            float total = 0;
            for (int subband = 0; subband < indices.Length; subband++)
            {
                total += costs[subband * stride + Cheapest(subband, first)];
            }

            (bestFirst, least) = total < least ? (first, total) : (bestFirst, least);
        }

        for (int subband = 0; subband < indices.Length; subband++)
        {
            indices[subband] = rank.First + Cheapest(subband, bestFirst);
        }
    }

    /// <summary>Adds log2(1 + (M − 1) / (1 + s)), from the float's exponent and the series of artanh.</summary>
    private readonly ref struct AddMissingBits(ReadOnlySpan<float> snrs, int order, Span<float> sums) : IKernel
    {
        private const float TwiceLog2E = 2.88539f;

        private readonly ReadOnlySpan<float> snrs = snrs;
        private readonly Span<float> sums = sums;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            TV one = TV.Of(1);
            for (int i = from; i < to; i += Simd.Row)
            {
                TV value = one + TV.Of(order - 1) / (one + TV.Load(snrs, i)),
                    mantissa = value & TV.OfBits(0x007F_FFFF) | one,
                    t = (mantissa - one) / (mantissa + one),
                    series = t * TV.Fma(t * t, TV.Fma(t * t, TV.Of(1 / 5f), TV.Of(1 / 3f)), one),
                    bits = TV.Fma(series, TV.Of(TwiceLog2E), TV.IntToFloat(value >>> 23) - TV.Of(127));
                TV.Store(TV.Load(sums, i) + bits, sums, i);
            }
        }
    }
}
