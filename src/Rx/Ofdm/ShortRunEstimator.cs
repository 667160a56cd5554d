using System.Collections.Concurrent;
using MathNet.Numerics.LinearAlgebra;

namespace GhcLink.Rx;

/// <summary>
/// Finds the noise and the span of the delays from runs of pilots that are too short or too sparse for a transform,
/// such as those of one subband. It tries spans that start just before a delay of zero, with the power even over each,
/// and keeps the one under which the pilots are most likely.
/// </summary>
internal sealed class ShortRunEstimator
{
    private const int MostInWindow = 12,
        MostWindows = 96,
        Spans = 15,
        Fits = 4;

    /// <summary>The share of a span that lies before zero.</summary>
    private const double Early = 0.125;

    private static readonly ConcurrentDictionary<int, Candidate[]> BySize = new();

    private readonly int run;
    private readonly int size;

    /// <summary>A window takes every so many pilots, so that it sees the whole of a long run.</summary>
    private readonly int skip;
    private readonly Candidate[] candidates;
    private readonly Complex[] covariance;

    /// <param name="run">The neighbouring pilots that share a precoder.</param>
    /// <param name="widest">The widest span to try, in cycles for each step from one pilot to the next.</param>
    public ShortRunEstimator(int run, double widest)
    {
        this.run = run;
        skip = Math.Max(1, Math.Min(run / MostInWindow, (int)(0.5 / widest)));
        size = Math.Min(MostInWindow, run / skip);
        covariance = new Complex[size * size];
        candidates = [.. BySize.GetOrAdd(size, Design).Where(each => each.Width <= Math.Sqrt(2) * widest * skip)];
    }

    /// <param name="estimates">A stream of raw estimates for each look at the channel.</param>
    /// <param name="knownNoise">Their noise, if other pilots have shown it.</param>
    public PilotStatistics Measure(IqBuffer estimates, double? knownNoise = null)
    {
        double total = MeasureCovariance(estimates);
        Span<double> powers = stackalloc double[size];
        PilotStatistics best = new(knownNoise ?? 0, 0, 0, 1);
        double leastCost = double.PositiveInfinity;
        foreach (Candidate candidate in total > 0 ? candidates : [])
        {
            Project(candidate, powers);
            double noise = Math.Max(knownNoise ?? FitNoise(candidate.Eigenvalues, powers, total), 1e-12 * total),
                power = Math.Max(total - noise, noise / 100),
                product = 1,
                cost = 0;
            for (int j = 0; j < size; j++)
            {
                double expected = power * candidate.Eigenvalues[j] + noise;
                product *= expected / total;
                cost += powers[j] / expected;
            }

            cost += Math.Log(product);
            if (cost < leastCost)
            {
                // The filter rounds a width up to its own grid, which these lie on.
                leastCost = cost;
                best = new(noise, power, (0.5 - Early) * candidate.Width / skip, 0.999 * candidate.Width / skip);
            }
        }

        return best;
    }

    private static Candidate[] Design(int size) =>
        [
            .. from step in Enumerable.Range(0, Spans)
               let width = Math.Pow(2, -step / 2.0)
               let modes = Matrix<double>
                   .Build.Dense(size, size, (i, k) => FrequencyFilter.Correlation(width, i - k))
                   .Evd(Symmetricity.Symmetric)
               select new Candidate(
                   width,
                   [.. modes.EigenValues.Select(value => Math.Max(0, value.Real))],
                   modes.EigenVectors.ToColumnMajorArray(),
                   [.. Enumerable.Range(0, size).Select(lag => Phasor.Of((0.5 - Early) * width * lag))]
               ),
        ];

    /// <summary>The maximum-likelihood fit of power · eigenvalue + noise, by reweighted least squares.</summary>
    private static double FitNoise(ReadOnlySpan<double> eigenvalues, ReadOnlySpan<double> powers, double total)
    {
        // The eigenvalues rise, so the first mode holds the least of the channel.
        double noise = Math.Max(powers[0], 1e-12 * total);
        for (int fit = 0; fit < Fits; fit++)
        {
            (double excess, double weights) = (0, 0);
            double power = Math.Max(total - noise, 0);
            for (int j = 0; j < powers.Length; j++)
            {
                double expected = power * eigenvalues[j] + noise,
                    weight = noise * noise / (expected * expected);
                excess += weight * (powers[j] - expected);
                weights += weight;
            }

            noise = Math.Clamp(noise + excess / weights, noise / 4, total);
        }

        return noise;
    }

    /// <summary>Fills the lower triangle, and returns the pilots' mean power.</summary>
    private double MeasureCovariance(IqBuffer estimates)
    {
        int perRun = run / (size * skip) * skip,
            perStream = estimates.Length / run * perRun,
            all = estimates.Streams * perStream,
            windows = Math.Min(all, MostWindows);
        Span<Complex> values = stackalloc Complex[size];
        Array.Clear(covariance);
        for (int window = 0; window < windows; window++)
        {
            (int stream, int place) = Math.DivRem(window * all / windows, perStream);
            (int inRun, int offset) = Math.DivRem(place % perRun, skip);
            IqSpan pilots = estimates[stream][(place / perRun * run + inRun * size * skip + offset)..];
            for (int i = 0; i < size; i++)
            {
                Complex value = values[i] = pilots[i * skip];
                for (int k = 0; k <= i; k++)
                {
                    covariance[i * size + k] += value * Complex.Conjugate(values[k]);
                }
            }
        }

        double total = 0;
        for (int at = 0; at < covariance.Length; at++)
        {
            covariance[at] /= windows;
            total += at % (size + 1) == 0 ? covariance[at].Real / size : 0;
        }

        return total;
    }

    /// <summary>The pilots' power in each mode of a span, once its middle has been moved to a delay of zero.</summary>
    private void Project(Candidate candidate, Span<double> powers)
    {
        Span<double> centred = stackalloc double[size * size];
        for (int i = 0; i < size; i++)
        {
            for (int k = 0; k <= i; k++)
            {
                centred[i * size + k] = (i == k ? 1 : 2) * (covariance[i * size + k] * candidate.Turns[i - k]).Real;
            }
        }

        for (int j = 0; j < size; j++)
        {
            ReadOnlySpan<double> mode = candidate.Modes.AsSpan(j * size, size);
            powers[j] = 0;
            for (int i = 0; i < size; i++)
            {
                double sum = 0;
                for (int k = 0; k <= i; k++)
                {
                    sum += centred[i * size + k] * mode[k];
                }

                powers[j] += sum * mode[i];
            }
        }
    }

    private sealed record Candidate(double Width, double[] Eigenvalues, double[] Modes, Complex[] Turns);
}
