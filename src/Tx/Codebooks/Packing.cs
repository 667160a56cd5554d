using GhcLink.Randomness;

namespace GhcLink.Tx;

/// <summary>
/// A set of subspaces, and a seeded search that spreads them out. The overlap of two is ||AᴴB||² for orthonormal
/// bases, which for lines is the square of their coherence.
/// </summary>
/// <remarks>
/// The search descends on the sum of the overlaps to a power that rises, so that at the end only the closest pairs
/// count. It uses only the arithmetic that IEEE 754 defines exactly, so every machine finds the same packing.
/// </remarks>
internal sealed class Packing
{
    private const int Stages = 10;
    private const double Momentum = 0.9,
        FirstStep = 0.03,
        StepPerStage = 0.55;

    private readonly int antennas;
    private readonly int rank;

    /// <summary>By subspace, then column, then antenna.</summary>
    private readonly Complex[] weights;

    public Packing(int antennas, int rank, IEnumerable<Complex> weights)
    {
        this.antennas = antennas;
        this.rank = rank;
        this.weights = [.. weights];
        Orthonormalise();
    }

    public IReadOnlyList<Complex> Weights => weights;

    public IEnumerable<Precoder> Entries =>
        weights.Chunk(rank * antennas).Select(entry => Precoder.FromColumns(entry.Chunk(antennas)));

    /// <summary>The largest overlap of two subspaces.</summary>
    public double Overlap => Push(new Complex[weights.Length], squarings: 0, scale: 1);

    /// <summary>With fewer than 10 steps it stays as it was drawn.</summary>
    public static Packing Search(int antennas, int rank, int count, int steps, ulong seed)
    {
        var key = new RandomKey(seed, Draw.Search, count, stream: rank);

        // A sum of three uniform numbers is near enough to Gaussian to favour no direction.
        double Part(int n) => key.Uniform(3 * n) + key.Uniform(3 * n + 1) + key.Uniform(3 * n + 2) - 1.5;
        var packing = new Packing(
            antennas,
            rank,
            Enumerable.Range(0, count * rank * antennas).Select(n => new Complex(Part(2 * n), Part(2 * n + 1)))
        );
        packing.Descend(steps / Stages);
        return packing;
    }

    private static Complex Dot(ReadOnlySpan<Complex> left, ReadOnlySpan<Complex> right)
    {
        (double re, double im) = (0, 0);
        for (int k = 0; k < left.Length; k++)
        {
            re += left[k].Real * right[k].Real + left[k].Imaginary * right[k].Imaginary;
            im += left[k].Real * right[k].Imaginary - left[k].Imaginary * right[k].Real;
        }

        return new Complex(re, im);
    }

    private static void AddTo(Span<Complex> sum, Complex factor, ReadOnlySpan<Complex> column)
    {
        for (int k = 0; k < sum.Length; k++)
        {
            sum[k] += factor * column[k];
        }
    }

    private Span<Complex> Column(Complex[] all, int column) => all.AsSpan(column * antennas, antennas);

    private void Descend(int stepsInStage)
    {
        Complex[] gradient = new Complex[weights.Length],
            velocity = new Complex[weights.Length];
        (double step, double largest) = (FirstStep, rank);
        for (int stage = 1; stage <= Stages; stage++, step *= StepPerStage)
        {
            for (int i = 0; i < stepsInStage; i++)
            {
                largest = Push(gradient, squarings: stage, scale: 1 / largest);
                RemoveOwnSpan(gradient);
                double size = Math.Sqrt(gradient.AsSpan().Energy() * antennas / weights.Length);
                if (!(size > 0 && largest > 1e-12))
                {
                    return;
                }

                for (int k = 0; k < weights.Length; k++)
                {
                    weights[k] -= velocity[k] = Momentum * velocity[k] + step / size * gradient[k];
                }

                Orthonormalise();
            }
        }
    }

    /// <summary>Writes the gradient, with each overlap scaled and squared so often. Returns the largest.</summary>
    private double Push(Complex[] gradient, int squarings, double scale)
    {
        Span<Complex> products = stackalloc Complex[rank * rank];
        Array.Clear(gradient);
        double largest = 0;
        for (int first = 0; first < weights.Length / antennas; first += rank)
        {
            for (int second = 0; second < first; second += rank)
            {
                for (int at = 0; at < products.Length; at++)
                {
                    products[at] = Dot(Column(weights, first + at / rank), Column(weights, second + at % rank));
                }

                double overlap = products.Energy(),
                    weight = Math.Min(1.1, overlap * scale);
                largest = Math.Max(largest, overlap);
                for (int i = 0; i < squarings && weight > 1e-8; i++)
                {
                    weight *= weight;
                }

                for (int at = 0; weight > 1e-8 && at < products.Length; at++)
                {
                    (int left, int right) = (first + at / rank, second + at % rank);
                    AddTo(Column(gradient, left), weight * Complex.Conjugate(products[at]), Column(weights, right));
                    AddTo(Column(gradient, right), weight * products[at], Column(weights, left));
                }
            }
        }

        return largest;
    }

    /// <summary>A move within a subspace changes nothing.</summary>
    private void RemoveOwnSpan(Complex[] gradient)
    {
        for (int column = 0; column < weights.Length / antennas; column++)
        {
            RemoveParts(Column(gradient, column), column - column % rank, rank);
        }
    }

    private void Orthonormalise()
    {
        for (int column = 0; column < weights.Length / antennas; column++)
        {
            Span<Complex> own = Column(weights, column);
            RemoveParts(own, column - column % rank, column % rank);
            double scale = 1 / Math.Sqrt(own.Energy());
            foreach (ref Complex weight in own)
            {
                weight *= scale;
            }
        }
    }

    private void RemoveParts(Span<Complex> vector, int firstColumn, int columns)
    {
        for (int column = firstColumn; column < firstColumn + columns; column++)
        {
            AddTo(vector, -Dot(Column(weights, column), vector), Column(weights, column));
        }
    }
}
