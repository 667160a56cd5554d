using System.Numerics.Tensors;

namespace GhcLink.Hosting;

/// <summary>The mean power of each of some streams, for several readers on any threads.</summary>
internal sealed class PowerMeter(int streams)
{
    private readonly Lock gate = new();

    /// <summary>For each reader, each stream's energy since its last reading, and then the number of samples.</summary>
    private readonly List<double[]> sums = [];

    public void Add(IqBuffer buffer, int count)
    {
        Span<double> added = stackalloc double[streams + 1];
        added[streams] = count;
        for (int stream = 0; stream < streams; stream++)
        {
            IqSpan span = buffer[stream][..count];
            added[stream] = Energy(span.I) + Energy(span.Q);
        }

        lock (gate)
        {
            foreach (double[] sum in sums)
            {
                TensorPrimitives.Add(sum, added, sum);
            }
        }
    }

    /// <summary>
    /// Adds a reader, before the run. Each call of it gives every stream's power in dBFS since the call before, or null
    /// if no sample has come since.
    /// </summary>
    public Func<double[]?> AddReader()
    {
        double[] sum = new double[streams + 1];
        sums.Add(sum);
        return () =>
        {
            lock (gate)
            {
                double[]? levels =
                    sum[^1] == 0 ? null : [.. sum[..^1].Select(each => Decibels.FromPower(each / sum[^1]))];
                Array.Clear(sum);
                return levels;
            }
        };
    }

    /// <summary>The squares of a very loud signal overflow a float, and are then summed again as doubles.</summary>
    private static double Energy(ReadOnlySpan<float> numbers)
    {
        double energy = TensorPrimitives.SumOfSquares(numbers);
        if (double.IsFinite(energy))
        {
            return energy;
        }

        energy = 0;
        foreach (float number in numbers)
        {
            energy += float.IsFinite(number) ? (double)number * number : 0;
        }

        return energy;
    }
}
