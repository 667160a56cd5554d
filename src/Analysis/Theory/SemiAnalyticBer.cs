using MathNet.Numerics;
using MathNet.Numerics.Interpolation;

namespace GhcLink.Analysis;

/// <summary>
/// The BER of any codebook in Rayleigh fading, with a receiver that knows the channel and feedback that may be stale.
/// No symbol or noise is simulated. It is good to about 1% at any depth for codebooks whose entries are well spread.
/// </summary>
public sealed class SemiAnalyticBer
{
    internal const int Directions = 1 << 17;

    private const double FirstLog = -12,
        LastLog = 24,
        LogStep = 0.5;
    private const int CraigNodes = 64;

    /// <summary>ln E[exp(-s gain)] against ln s. One table serves every SNR and QAM order.</summary>
    private readonly CubicSpline logLaplace;
    private readonly double meanPower;

    /// <summary>Tabulates a codebook as it is given, whatever its power.</summary>
    /// <param name="codebook">The precoders to select from.</param>
    /// <param name="alpha">The correlation of the channel over the feedback delay, J0(2 pi doppler delay).</param>
    public SemiAnalyticBer(Codebook codebook, double alpha = 1)
        : this(new GainSamples(codebook, Directions), alpha, codebook.MeanPower) { }

    internal SemiAnalyticBer(GainSamples samples, double alpha, double meanPower = 1)
    {
        Require.Within(alpha, -1, 1);
        this.meanPower = meanPower;
        double[] logs = Generate.LinearRange(FirstLog, LogStep, LastLog);
        logLaplace = CubicSpline.InterpolateNaturalSorted(
            logs,
            [.. logs.Select(log => Math.Log(samples.Laplace(Math.Exp(log) / meanPower, alpha)))]
        );
    }

    /// <summary>The bit error rate at an Es/N0 in dB.</summary>
    public double Ber(Constellation constellation, double snrDb) =>
        BerTheory.Average(
            constellation,
            snrDb,
            c =>
                // Craig's form: Q(x) is half the mean of exp(-x² / (2 sin² t)) over a quarter turn.
                Enumerable
                    .Range(0, CraigNodes)
                    .Average(node => Laplace(c / Math.Pow(double.SinPi((node + 0.5) / (2 * CraigNodes)), 2))) / 2
        );

    /// <summary>The Es/N0 in dB that a BER needs; null if no SNR gives it.</summary>
    public double? SnrFor(Constellation constellation, double ber) =>
        BerTheory.SnrFor(ber, snrDb => Ber(constellation, snrDb));

    /// <summary>
    /// The union bound of eq. (20) over all codeword pairs, each with <see cref="BerTheory.PairwiseBound"/> averaged
    /// over the fading. As printed, it divides by the bits of one symbol and not of two.
    /// </summary>
    public double UnionBound(Constellation constellation, double snrDb)
    {
        // For each squared distance, in steps between levels: the mean number of codewords there, and of their wrong
        // bits.
        int levels = 1 << constellation.BitsPerSymbol / 2;
        Dictionary<int, (double Count, double Bits)> spectrum = new() { [0] = (1, 0) };
        for (int axis = 0; axis < 4; axis++)
        {
            spectrum = (
                from term in spectrum
                from sent in Enumerable.Range(0, levels)
                from decided in Enumerable.Range(0, levels)
                let bits = term.Value.Bits + term.Value.Count * BerTheory.WrongBits(sent, decided)
                group (term.Value.Count, Bits: bits) by term.Key + (sent - decided) * (sent - decided)
            ).ToDictionary(
                terms => terms.Key,
                terms => (terms.Sum(term => term.Count) / levels, terms.Sum(term => term.Bits) / levels)
            );
        }

        double c = Decibels.ToPower(snrDb) * constellation.Unit * constellation.Unit;
        return spectrum.Where(term => term.Key > 0).Sum(term => term.Value.Bits * Laplace(c * term.Key))
            / constellation.BitsPerSymbol;
    }

    /// <summary>Past the table the transform falls as a power of s.</summary>
    private double Laplace(double s)
    {
        double log = Math.Max(FirstLog, Math.Log(s * meanPower)),
            inside = Math.Min(log, LastLog);
        return Math.Exp(logLaplace.Interpolate(inside) + (log - inside) * logLaplace.Differentiate(LastLog));
    }
}
