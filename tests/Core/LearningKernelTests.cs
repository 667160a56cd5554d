using GhcLink.Learning;
using MathNet.Numerics.LinearAlgebra;

namespace GhcLink.Tests.Core;

public sealed class LearningKernelTests
{
    [Theory, InlineData(8), InlineData(16), InlineData(24), InlineData(1000)]
    public void The_inner_product_is_the_plain_sum(int length)
    {
        var random = new Random(length);
        (Complex[] left, Complex[] right) = (Plain.Gaussians(random, length), Plain.Gaussians(random, length));
        Complex sum = left.Zip(right, (a, b) => Complex.Conjugate(a) * b).Aggregate(Complex.Add);
        Assert.InRange((InnerProduct.Of(Pairs(left), Pairs(right)) - sum).Magnitude, 0, 1e-4);
    }

    [Theory, InlineData(8), InlineData(32)]
    public void Row_sums_are_a_complex_filter_down_each_column(int columns)
    {
        const int Hop = 3;
        var random = new Random(columns);
        (Complex[] taps, Complex[] rows) = (Plain.Gaussians(random, 5), Plain.Gaussians(random, 14 * columns));
        var sums = new float[4 * 2 * columns];
        RowSums.Fill(Pairs(taps), Pairs(rows), 2 * columns, Hop, sums);
        Complex Sum(int at) =>
            taps.Select((tap, k) => tap * rows[(at / columns * Hop + k) * columns + at % columns])
                .Aggregate(Complex.Add);
        Assert.All(Enumerable.Range(0, 4 * columns), at =>
            Assert.InRange((new Complex(sums[2 * at], sums[2 * at + 1]) - Sum(at)).Magnitude, 0, 1e-5)
        );
    }

    [Fact]
    public void The_normal_equations_give_MathNet_s_least_squares()
    {
        var random = new Random(1);
        Matrix<Complex> a = Matrix<Complex>.Build.Dense(40, 16, Plain.Gaussians(random, 640));
        Vector<Complex> b = Vector<Complex>.Build.Dense(Plain.Gaussians(random, 40)),
            expected = a.QR().Solve(b);
        Complex[] solution = a.ConjugateTransposeThisAndMultiply(b).ToArray();
        double explained = NormalEquations.Solve(a.ConjugateTransposeThisAndMultiply(a).ToRowMajorArray(), solution);
        Assert.InRange((expected - Vector<Complex>.Build.Dense(solution)).L2Norm(), 0, 1e-10);
        Assert.Equal(Math.Pow((a * expected).L2Norm(), 2), explained, 1e-9);
    }

    /// <summary>
    /// For x[n] = r x[n − 1] + noise at unit power, no predictor misses by less than 1 − |r|^(2 horizon).
    /// </summary>
    [Theory, InlineData(1), InlineData(7)]
    public void On_a_turning_Markov_process_the_filter_is_near_the_best_there_is(int horizon)
    {
        Complex r = Complex.FromPolarCoordinates(0.95, 0.7);
        var random = new Random(2);
        var filter = new LinearPredictor(16, horizon, isComplex: true);
        List<float[]> predictions = [];
        Complex[] now = Plain.Gaussians(random, 8);
        double missed = 0;
        for (int frame = 0; frame < 20_000; frame++)
        {
            now =
            [
                .. now.Zip(Plain.Gaussians(random, 8), (old, fresh) => r * old + Math.Sqrt(1 - 0.95 * 0.95) * fresh),
            ];
            filter.Add(frame, Pairs(now));
            predictions.Add(new float[16]);
            filter.Predict(predictions[^1]);
            missed +=
                frame < 1000 ? 0 : Pairs(now).Zip(predictions[frame - horizon], (a, b) => (a - b) * (a - b)).Sum();
        }

        // Fitting 16 taps to 1024 examples costs 1.6%, and more where the examples overlap.
        Assert.InRange(missed / 19_000 / 8 / (1 - Math.Pow(0.95, 2 * horizon)), 0.98, 1.06);
    }

    private static float[] Pairs(Complex[] values) =>
        [.. values.SelectMany(value => (float[])[(float)value.Real, (float)value.Imaginary])];
}
