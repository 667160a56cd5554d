using MathNet.Numerics.LinearAlgebra;

namespace GhcLink.Tests;

/// <summary>
/// The textbook LMMSE filter in double precision, in the form Gᴴ (G Gᴴ + N0 I)⁻¹ that the product does not use.
/// </summary>
internal sealed class PlainLmmse
{
    private readonly Matrix<Complex> filter;
    private readonly double[] biases;

    public PlainLmmse(Matrix<Complex> channel, double noise)
    {
        filter =
            channel.ConjugateTranspose()
            * (
                channel * channel.ConjugateTranspose() + noise * Matrix<Complex>.Build.DenseIdentity(channel.RowCount)
            ).Inverse();
        biases = [.. (filter * channel).Diagonal().Select(gain => gain.Real)];
    }

    public IEnumerable<double> Sinrs => biases.Select(bias => bias / (1 - bias));

    public static Matrix<Complex> Rayleigh(Random random, int receiveAntennas, int layers) =>
        Matrix<Complex>.Build.Dense(receiveAntennas, layers, Plain.Gaussians(random, receiveAntennas * layers))
        / Math.Sqrt(layers);

    public Complex[] Detect(Vector<Complex> received) => [.. (filter * received).Zip(biases, (x, bias) => x / bias)];
}
