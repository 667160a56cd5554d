using GhcLink.Channel;
using GhcLink.Feedback;
using GhcLink.Randomness;
using MathNet.Numerics.LinearAlgebra;

namespace GhcLink.Analysis;

/// <summary>
/// The gain ||hᵀW||² / 2 under selection from a stale channel, in Rayleigh fading. Only the direction of the stale
/// channel is sampled. Its length, which makes the deep fades, and the change since are integrated exactly.
/// </summary>
internal sealed class GainSamples
{
    private readonly int dimensions;
    private readonly Sample[] samples;

    public GainSamples(Codebook codebook, int count, ulong seed = 0)
    {
        Codebook reduced = InOwnSpan(codebook);
        Matrix<Complex>[] covariances =
        [
            .. reduced.Select(entry => entry.ToMatrix()).Select(w => w.Transpose() * w.Conjugate()),
        ];
        var draws = new GainDraws(dimensions = reduced.Antennas, seed, Draw.Theory);
        var selector = new BestGainSelector();
        var h = new Complex[dimensions];
        samples = new Sample[count];
        for (int i = 0; i < count; i++)
        {
            draws.Sample(i, h);
            int index = selector.Choose(h, reduced);
            (Complex g0, Complex g1) = reduced[index].EffectiveChannel(h);
            Matrix<Complex> c = covariances[index];
            double c00 = c.At(0, 0).Real,
                c11 = c.At(1, 1).Real;
            Complex c01 = c.At(0, 1);
            double length = h.Sum(gain => gain.Power());
            double adjugateForm = c11 * g0.Power() + c00 * g1.Power() - 2 * (Complex.Conjugate(g0) * c01 * g1).Real;
            samples[i] = new(
                (g0.Power() + g1.Power()) / length,
                Math.Max(0, adjugateForm) / length,
                c00 + c11,
                Math.Max(0, c00 * c11 - c01.Power())
            );
        }
    }

    /// <summary>
    /// E[exp(-s gain)] when the selector's channel and the true one are correlated by <paramref name="alpha"/>.
    /// </summary>
    public double Laplace(double s, double alpha)
    {
        // Given the stale channel, g is Gaussian with covariance (1 - alpha²) C; its squared length is
        // Gamma(dimensions).
        double known = s / 2 * alpha * alpha,
            unknown = s / 2 * Math.Max(0, 1 - alpha * alpha),
            sum = 0;
        foreach (Sample sample in samples)
        {
            double determinant = 1 + unknown * (sample.Trace + unknown * sample.Determinant);
            double term = 1 / (determinant + known * (sample.Energy + unknown * sample.AdjugateForm)),
                ratio = determinant * term;
            for (int k = 1; k < dimensions; k++)
            {
                term *= ratio;
            }

            sum += term;
        }

        return sum / samples.Length;
    }

    /// <summary>
    /// Directions that no entry uses would only add sampling noise, and a great deal of it at high SNR.
    /// </summary>
    private static Codebook InOwnSpan(Codebook codebook)
    {
        Matrix<Complex> all = Matrix<Complex>.Build.Dense(
            codebook.Antennas,
            2 * codebook.Count,
            (antenna, k) => codebook[k / 2][antenna, k % 2]
        );
        Matrix<Complex> basis = CodebookMeasures.Basis(all);
        return basis.ColumnCount == codebook.Antennas
            ? codebook
            : new Codebook(
                codebook.Name,
                codebook
                    .Select(entry => basis.ConjugateTranspose() * entry.ToMatrix())
                    .Select(w => new Precoder(w.Column(0).ToArray(), w.Column(1).ToArray()))
            );
    }

    /// <summary>
    /// For a unit direction with effective channel m and C = WᵀW*: |m|², mᴴ adj(C) m, trace C and det C.
    /// </summary>
    private readonly record struct Sample(double Energy, double AdjugateForm, double Trace, double Determinant);
}
