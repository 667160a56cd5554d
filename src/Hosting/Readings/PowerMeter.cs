using System.Numerics.Tensors;

namespace GhcLink.Hosting;

/// <summary>The mean power of each of some streams from one reading to the next. Any thread may read it.</summary>
internal sealed class PowerMeter(int streams)
{
    private readonly Lock gate = new();
    private double[] energies = new double[streams];
    private long samples;

    public void Add(IqBuffer buffer, int count)
    {
        Span<double> added = stackalloc double[streams];
        for (int stream = 0; stream < streams; stream++)
        {
            IqSpan span = buffer[stream][..count];
            added[stream] = Energy(span.I) + Energy(span.Q);
        }

        lock (gate)
        {
            TensorPrimitives.Add(energies, added, energies);
            samples += count;
        }
    }

    /// <summary>Each stream's power in dBFS since the last reading; null if no sample has come since.</summary>
    public double[]? TakeDb()
    {
        double[] taken = new double[streams];
        long count;
        lock (gate)
        {
            (taken, energies, count, samples) = (energies, taken, samples, 0);
        }

        return count == 0 ? null : Array.ConvertAll(taken, energy => Decibels.FromPower(energy / count));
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
