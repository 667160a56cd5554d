using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace GhcLink.Analysis;

/// <summary>Exact error rates and bounds for Gray-labelled QAM. Every SNR is Es/N0 in dB.</summary>
public static class BerTheory
{
    /// <summary>The exact BER without fading.</summary>
    public static double Awgn(Constellation constellation, double snrDb) =>
        Average(constellation, snrDb, c => SpecialFunctions.Erfc(Math.Sqrt(c)) / 2);

    /// <summary>
    /// The exact BER of Alamouti in Rayleigh fading with no feedback: two branches at half power each.
    /// </summary>
    public static double OpenLoopRayleigh(Constellation constellation, double snrDb) =>
        Average(constellation, snrDb, c => Diversity(c / 2, branches: 2));

    /// <summary>
    /// The exact BER of one beam steered by unlimited, instant feedback. No codebook of unit power does better.
    /// </summary>
    public static double IdealBeamforming(Constellation constellation, double snrDb, int antennas) =>
        Average(constellation, snrDb, c => Diversity(c, Require.Antennas(antennas)));

    /// <summary>The exact BER of independent Rayleigh branches, combined by their gains.</summary>
    /// <param name="constellation">The symbols.</param>
    /// <param name="snrDb">The SNR at each receive antenna.</param>
    /// <param name="streams">1 for one transmit antenna, or 2 for Alamouti, whose streams share the power.</param>
    /// <param name="receiveAntennas">Each has a branch for each stream.</param>
    internal static double Combined(Constellation constellation, double snrDb, int streams, int receiveAntennas) =>
        Average(constellation, snrDb, c => Diversity(c / streams, streams * receiveAntennas));

    /// <summary>The Chernoff bound on mistaking one codeword for another.</summary>
    /// <param name="snrDb">The link's SNR.</param>
    /// <param name="gain">||hᵀW||² / 2 for the channel at hand.</param>
    /// <param name="squaredDistance">|Δs1|² + |Δs2|² between the two codewords' symbols.</param>
    public static double PairwiseBound(double snrDb, double gain, double squaredDistance) =>
        Math.Exp(-Decibels.ToPower(snrDb) * gain * squaredDistance / 4);

    /// <summary>
    /// Eq. (21) as printed, for the gains of two antennas. It has no term for the distance between the codewords.
    /// </summary>
    public static double PaperPairwiseBound(double snrDb, Complex h1, Complex h2, int antennas) =>
        Math.Exp(-1.6180 * Decibels.ToPower(snrDb) * (h1.Power() + h2.Power()) / (2 * Require.Antennas(antennas)));

    /// <summary>
    /// The SNR, from -50 to 250 dB, at which a falling curve reaches <paramref name="target"/>; null if it does not.
    /// </summary>
    public static double? SnrFor(double target, Func<double, double> berAtSnrDb) =>
        berAtSnrDb(-50) > target && berAtSnrDb(250) < target
            ? Bisection.FindRoot(snrDb => berAtSnrDb(snrDb) / target - 1, -50, 250, 1e-7, 200)
            : null;

    /// <summary>The BER, given the mean of Q(sqrt(2 c gain)) over the fading as a function of c.</summary>
    internal static double Average(Constellation constellation, double snrDb, Func<double, double> meanQ)
    {
        // Noise that crosses the boundary 2i + 1 units away changes the number of wrong bits by a whole amount.
        int levels = 1 << constellation.BitsPerSymbol / 2;
        double sum = 0,
            c = Decibels.ToPower(snrDb) * constellation.Unit * constellation.Unit;
        for (int i = 0; i < levels - 1; i++)
        {
            int change = Enumerable
                .Range(0, levels - 1 - i)
                .Sum(sent => WrongBits(sent, sent + i + 1) - WrongBits(sent, sent + i));
            sum += change == 0 ? 0 : 2 * change * meanQ(c * (2 * i + 1) * (2 * i + 1));
        }

        return sum / levels / (constellation.BitsPerSymbol / 2);
    }

    /// <summary>The Hamming distance between the labels of two levels of one axis, counted from one end.</summary>
    internal static int WrongBits(int sent, int decided) => int.PopCount(sent ^ sent >> 1 ^ decided ^ decided >> 1);

    /// <summary>
    /// Maximal-ratio combining of independent Rayleigh branches, each with a mean SNR of <paramref name="c"/>.
    /// </summary>
    private static double Diversity(double c, int branches)
    {
        double mu = Math.Sqrt(c / (1 + c)),
            p = 0.5 / ((1 + c) * (1 + mu));
        return Math.Pow(p, branches)
            * Enumerable
                .Range(0, branches)
                .Sum(k => SpecialFunctions.Binomial(branches - 1 + k, k) * Math.Pow(1 - p, k));
    }
}
